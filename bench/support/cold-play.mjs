// Plays the journey on standard input. Plain JavaScript, since loading TypeScript would keep the compiler's threads busy.
import { readFileSync } from "node:fs";
import { deserialize } from "node:v8";

const { library, parameters, map, goal, steps } = deserialize(readFileSync(0));
const replanner = new (await import(library)).Replanner(parameters);
replanner.setMap(map);
const times = steps.map(({ pose, patches }, step) => {
  const start = performance.now();
  if (step === 0) replanner.setGoal(goal);
  for (const patch of patches) replanner.applyPatch(patch);
  replanner.setPose(pose);
  replanner.replan();
  return performance.now() - start;
});
const changing = times.filter((_, step) => steps[step].patches.length > 0);
console.log(JSON.stringify([times[0], changing.reduce((sum, ms) => sum + ms) / changing.length]));
