// The simulated robot as a ROS 2 node. It exits with 0 if it reaches its goal without touching anything.
// With --await-goal, as `npm run robot` starts it, it sends no goal and runs until Ctrl-C.
import { OUTPUTS } from "../../src/node/names.js";
import { RosNode } from "../../src/ros/ros-node.js";
import { Simulator } from "../../src/sim/simulator.js";
import { warehouseScenario } from "../../src/sim/warehouse.js";

/** Several times what the trip takes. */
const PATIENCE_SECONDS = 300;
const REPORT_SECONDS = 5;

const node = new RosNode("robot", ["--ros-args", "-r", `${OUTPUTS.status.name}:=wayfront/status`]);
const awaitsGoal = process.argv.includes("--await-goal");
const robot = new Simulator(node, { ...warehouseScenario(), ...(awaitsGoal && { goal: undefined }) });
if (awaitsGoal) node.log("info", "The practice robot is ready, and follows any path on plan. Ctrl-C ends it.");

let paths = 0;
node.subscribe(OUTPUTS.plan, () => paths++);
const describe = (): string =>
  `${robot.distanceMetres.toFixed(1)} m in ${robot.elapsedSeconds.toFixed(0)} s, on ${paths} paths, with ${robot.collisions} collisions`;
node.every(REPORT_SECONDS, () => node.log("info", `Driven ${describe()}.`));

await new Promise<void>((resolve) => {
  process.on("SIGINT", () => resolve());
  node.every(0.1, () => {
    if (!awaitsGoal && (robot.arrived || robot.elapsedSeconds > PATIENCE_SECONDS)) resolve();
  });
});
node.close();
console.log(`${robot.arrived ? "Arrived" : "Stopped"} after ${describe()}.`);
process.exitCode = awaitsGoal || (robot.arrived && robot.collisions === 0) ? 0 : 1;
