import { InputError, messageOf } from "../../common/input-error.js";
import type { Pose } from "../../geometry/types.js";
import { decode } from "../../messages/codec.js";
import type { PoseStamped } from "../../messages/types.js";
import { writePath } from "../../messages/write.js";
import type { NodeCore } from "../core.js";
import type { PlanRequest } from "../engine/protocol.js";
import type { NodeInputs } from "../inputs/node-inputs.js";
import { SERVICES } from "../names.js";

const MAX_OPEN_REQUESTS = 100;
const DEADLINE_SECONDS = 30;
const USER = SERVICES.makePlan.name;

/** Serves `make_plan`. Every call is answered, whatever becomes of the engine. */
export function serveMakePlan(core: NodeCore): void {
  const { handle, inputs } = core;
  const open = new Map<number, { respond: (response: Uint8Array) => void; stopTimer: () => void }>();
  let nextId = 0;

  /** GetPlan has no field for an error, so the reason for an empty path goes to the log. */
  function answer(id: number, reason: string, path?: Uint8Array): void {
    const call = open.get(id);
    if (!call) return;
    open.delete(id);
    call.stopTimer();
    if (reason) handle.bus.log("warn", `${USER} gave no path. ${reason}`);
    call.respond(path ?? writePath(inputs.frames.header(), []));
  }

  function failAll(reason: string): void {
    for (const id of open.keys()) answer(id, reason);
  }

  core.on("output", (output) => output.kind === "answer" && answer(output.id, output.summary.reason, output.path));
  core.on("failure", (cause) => failAll(`The planning worker died (${cause}).`));
  core.on("restart", () => failAll("The planning worker was restarting."));
  handle.own(() => failAll("The node is stopping."));
  const stop = handle.bus.serve(SERVICES.makePlan, (cdr, respond) => {
    const id = nextId++;
    const stopTimer = handle.after(DEADLINE_SECONDS, () => {
      inputs.send({ kind: "cancel", user: USER, id });
      answer(id, `The search did not finish in ${DEADLINE_SECONDS} s.`);
    });
    open.set(id, { respond, stopTimer });
    try {
      if (open.size > MAX_OPEN_REQUESTS) throw new InputError(`${MAX_OPEN_REQUESTS} calls are waiting. Call later.`);
      inputs.send({ kind: "request", request: readRequest(inputs, id, cdr) });
    } catch (error) {
      answer(id, messageOf(error));
    }
  });
  handle.own(stop);
}

function readRequest(inputs: NodeInputs, id: number, cdr: Uint8Array): PlanRequest {
  const place = (what: string, message: PoseStamped): Pose => {
    const pose = inputs.frames.locate(message);
    if (typeof pose === "string") throw new InputError(`The ${what} cannot be placed, because ${pose}.`);
    return pose;
  };
  const { start, goal, tolerance } = decode("nav_msgs/srv/GetPlan_Request", cdr);
  if (!(tolerance >= 0 && tolerance < Infinity)) throw new InputError(`Its tolerance is ${tolerance}. Give 0 or more.`);
  const holdUps = inputs.holdUps();
  if (holdUps.length > 0) throw new InputError(`The node is waiting for ${holdUps.join(" and ")}.`);
  // As in ROS 1, a start with no frame means the robot.
  const from = start.header.frame_id === "" ? inputs.pose() : place("start", start);
  if (!from) throw new InputError("The robot's pose is not known. Give a start, with its frame_id.");
  // The caller follows no earlier answer, so it gets the best route and not the last one.
  const parameters = { tolerance, switch_margin: 0, xy_goal_tolerance: 0, yaw_goal_tolerance: 0 };
  return { user: USER, family: USER, id, start: from, goals: [place("goal", goal)], parameters };
}
