// `wayfront node` with the saboteur beside its planner.
import { startLiveNode } from "../../../dist/cli/live-node.js";
import { RosNode } from "../../../dist/ros/ros-node.js";

const node = new RosNode("wayfront");
const observer = {
  moduleUrl: new URL("saboteur.mjs", import.meta.url).href,
  data: new Int32Array(new SharedArrayBuffer(32)),
};
const wayfront = await startLiveNode(node, { sources: [], observer });
process.once("SIGINT", () => wayfront.close().then(() => node.close()));
