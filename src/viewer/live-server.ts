// The thread that serves a live node's view. It keeps a copy of the planner's scene, and feeds viewers from that.
import { BroadcastChannel, parentPort, workerData } from "node:worker_threads";
import { messageOf } from "../common/input-error.js";
import { applyFrame } from "./frames.js";
import type { ObserverMessage, ServerMessage, ServerReport, ServerThreadData } from "./live-messages.js";
import { Scene } from "./scene.js";
import { ViewServer } from "./server.js";

const options: ServerThreadData = workerData;
const report = (message: ServerReport) => parentPort?.postMessage(message);
const channel = new BroadcastChannel(options.channelName);
const server = new ViewServer(options);
const scene = new Scene();
let viewerCount = 0;
const tellPlanner = () => channel.postMessage((viewerCount > 0) satisfies ServerMessage);

channel.onmessage = (event) => {
  const message = (event as { data: ObserverMessage }).data;
  if (message !== "started") {
    applyFrame(scene, message);
    server.show(scene);
  }
  tellPlanner();
};

server.on("viewers", (count) => {
  viewerCount = count;
  tellPlanner();
});

server.on("command", (command) => {
  const { pose, frameId } = scene.facts;
  if (command.kind !== "goal" || frameId === "") return;
  // A click has no heading, so the robot is to face the way that it has come.
  const yaw = pose ? Math.atan2(command.at.y - pose.y, command.at.x - pose.x) : 0;
  report({ kind: "goal", pose: { ...command.at, yaw }, frameId });
});

try {
  report({ kind: "listening", url: await server.listen() });
} catch (error) {
  report({ kind: "failed", text: messageOf(error) });
}
