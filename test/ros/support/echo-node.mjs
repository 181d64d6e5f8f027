// A node made of the plumbing alone, for its tests.
import { ActionClient } from "../../../dist/ros/action-client.js";
import { installedCodec } from "../../../dist/ros/interfaces.js";
import { RosNode } from "../../../dist/ros/ros-node.js";

const PLAN = "nav2_msgs/action/ComputePathToPose";
const FOLLOW = "nav2_msgs/action/FollowPath";
const GET_PLAN = "nav_msgs/srv/GetPlan";
const PATH = "nav_msgs/msg/Path";
const TEXT = "std_msgs/msg/String";
const topic = (name, type, delivery = "reliable") => ({ name, type, delivery, depth: 10 });
const pathThrough = (poses) => installedCodec(PATH).encode({ poses });

const node = new RosNode("echo", process.argv);
process.once("SIGINT", () => node.close());

const heard = node.advertise(topic("heard", TEXT, "latched"));
const say = (data) => heard.publish(installedCodec(TEXT).encode({ data }));
node.subscribe(topic("said", TEXT, "latched"), (cdr) => {
  if (installedCodec(TEXT).decode(cdr).data === "throw") throw new Error("The handler threw");
  heard.publish(cdr);
});

node.serve({ name: "~/plan", type: GET_PLAN }, (cdr, respond) => {
  const { start, goal, tolerance } = installedCodec(`${GET_PLAN}_Request`).decode(cdr);
  if (tolerance < 0) throw new Error("The service threw");
  setImmediate(() => respond(pathThrough([start, goal])));
});

let accepts = true;
node.serveAction(
  { name: "compute", type: PLAN },
  {
    accepts: () => accepts,
    execute(goal) {
      const { goal: pose, planner_id: order } = installedCodec(`${PLAN}_Goal`).decode(goal.request);
      const path = pathThrough(Array(order === "long" ? 2000 : 2).fill(pose));
      const result = installedCodec(`${PLAN}_Result`).encodeAfter(path, { planning_time: { sec: 3 }, error_code: 208 });
      accepts = order !== "last";
      goal.onCancel(() => goal.finish("canceled", result));
      if (order === "throw") throw new Error("The action threw");
      if (order !== "wait") goal.finish(order === "fail" ? "aborted" : "succeeded", result);
    },
  },
);

const client = new ActionClient(node, { name: "follow", type: FOLLOW });
let sent;
node.subscribe(topic("orders", TEXT), async (cdr) => {
  const order = installedCodec(TEXT).decode(cdr).data;
  if (order === "cancel") return sent.cancel();
  if (order === "serve it") {
    // This action's result has no path to find, so it stands for a system that lays a result out differently.
    try {
      node.serveAction({ name: "other", type: FOLLOW }, {});
    } catch (error) {
      say(error.message);
    }
    return;
  }
  if (order === "ready?") return say(`ready ${client.isAvailable()}`);
  sent = client.send(installedCodec(`${FOLLOW}_Goal`).encodeAfter(pathThrough([{}]), { controller_id: order }));
  if (order === "regret") sent.cancel();
  const { status, result } = await sent.outcome;
  say(`${status} ${result?.error_code}`);
});
