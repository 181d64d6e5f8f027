// The planner server with an observer that ends the planning thread once it has planned to x = 7.
import { readParameterFile } from "../../../dist/parameters/parameter-file.js";
import { startNav2 } from "../../../dist/ros/nav2/main.js";
import { RosNode } from "../../../dist/ros/ros-node.js";

const observer = "export const createObserver = () => ({ onPlan: ({ goal }) => goal.x === 7 && process.exit(3) })";
const node = new RosNode("planner_server");
const server = startNav2(node, {
  rosArguments: { sources: [{ kind: "file", path: process.argv[2] }] },
  readFile: readParameterFile,
  observer: { moduleUrl: `data:text/javascript,${encodeURIComponent(observer)}` },
});
process.on("SIGINT", () => server.close().then(() => node.close()));
