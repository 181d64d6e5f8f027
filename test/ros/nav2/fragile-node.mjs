// The planner server with an observer that ends the planning thread once it has planned to x = 7.

import { startLiveNode } from "../../../dist/cli/live-node.js";
import { RosNode } from "../../../dist/ros/ros-node.js";

const observer = "export const createObserver = () => ({ onPlan: ({ goal }) => goal.x === 7 && process.exit(3) })";
const node = new RosNode("planner_server");
const server = await startLiveNode(node, {
  isNav2: true,
  sources: [{ kind: "file", path: process.argv[2] }],
  observer: { moduleUrl: `data:text/javascript,${encodeURIComponent(observer)}` },
});
process.on("SIGINT", () => server.close().then(() => node.close()));
