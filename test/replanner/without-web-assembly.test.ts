import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { repositoryRoot } from "../support/cli.js";

/** Boxes of wall and of unknown space come and go around a moving robot. It prints what each step gives. */
const PROGRAM = `import { Replanner } from "wayfront";
  const replanner = new Replanner({ local_field_radius: 1 });
  const info = { width: 150, height: 90, resolution: 0.05, origin: { position: { x: 0, y: 0 } } };
  replanner.setMap({ info, data: new Int8Array(150 * 90) });
  replanner.setGoal({ x: 7.13, y: 3.31 });
  const steps = Array.from({ length: 12 }, (_, step) => {
    const data = new Int8Array(7 * 19).fill([100, -1, 100, 0][step % 4]);
    replanner.applyPatch({ x: 50 + 13 * (step % 3), y: (step * 17) % 70, width: 7, height: 19, data });
    replanner.setPose({ x: 0.4 + step / 9, y: 0.7 + step / 7 });
    const { cost } = replanner.replan();
    const field = replanner.localField();
    const finite = (samples) => Array.from(samples, (sample, at) => (field.cost[at] < Infinity ? sample : 0));
    const samples = [field.cost, field.gradientX, field.gradientY].flatMap(finite);
    const kinds = Array.from(field.cost, (sample) => (sample < Infinity ? "finite" : String(sample))).join();
    return { cost, samples, kinds, costmap: replanner.costmap.costs.join() };
  });
  console.log(JSON.stringify({ webAssembly: typeof WebAssembly, steps }));`;

function run(...flags: string[]) {
  const options = { cwd: repositoryRoot, encoding: "utf8", maxBuffer: 2 ** 26 } as const;
  return JSON.parse(execFileSync(process.execPath, [...flags, "--input-type=module", "--eval", PROGRAM], options));
}

it("gives the same costmap, cost and local field in plain JavaScript as by SIMD", () => {
  const [simd, plain] = [run(), run("--no-expose-wasm")];
  expect([simd.webAssembly, plain.webAssembly]).toEqual(["object", "undefined"]);
  for (const [index, step] of simd.steps.entries()) {
    const other = plain.steps[index];
    expect(step.costmap).toBe(other.costmap);
    expect(step.cost).toBeCloseTo(other.cost, 9);
    expect(step.kinds).toBe(other.kinds);
    expect(step.samples.filter((sample, at) => Math.abs(sample - other.samples[at]) > 1e-5)).toEqual([]);
  }
});
