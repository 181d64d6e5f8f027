import { InputError, messageOf } from "../common/input-error.js";
import { poseOf } from "../geometry/rigid.js";
import type { Pose } from "../geometry/types.js";
import { decode, encode } from "../messages/codec.js";
import { headerOf } from "../messages/convert.js";
import type { PoseStamped } from "../messages/types.js";
import { writePath } from "../messages/write.js";
import type { Bus } from "./bus.js";
import { framedPose } from "./inputs/frames.js";
import type { NodeInputs } from "./inputs/node-inputs.js";
import type { PlanRequest } from "./planning/protocol.js";
import { SERVICES } from "./topics.js";

const MAX_OPEN_REQUESTS = 100;
const DEADLINE_SECONDS = 30;

type Respond = (response: Uint8Array) => void;

/** The node's services. Every call is answered, whatever becomes of the planner. */
export class NodeServices {
  readonly #bus: Bus;
  readonly #inputs: NodeInputs;
  readonly #open = new Map<number, { respond: Respond; ageSeconds: number }>();
  readonly #stops: (() => void)[];
  #nextId = 0;

  /** `cancelGoal` returns what it did, in words. */
  constructor(bus: Bus, inputs: NodeInputs, cancelGoal: () => string) {
    this.#bus = bus;
    this.#inputs = inputs;
    const succeed = (message: string) => encode("std_srvs/srv/Trigger_Response", { success: true, message });
    this.#stops = [
      bus.serve(SERVICES.makePlan, (request, respond) => this.#makePlan(request, respond)),
      bus.serve(SERVICES.cancelGoal, (_, respond) => respond(succeed(cancelGoal()))),
      bus.serve(SERVICES.clearObstacles, (_, respond) => {
        inputs.clearObstacles();
        respond(succeed("Forgot what the scans had marked."));
      }),
      bus.every(1, () => this.#expire()),
    ];
  }

  /** GetPlan has no field for an error, so the reason for an empty path goes to the log. */
  answer(id: number, path: Uint8Array | undefined, reason: string): void {
    const open = this.#open.get(id);
    if (!open) return;
    this.#open.delete(id);
    if (reason) this.#bus.log("warn", `${SERVICES.makePlan.name} gave no path. ${reason}`);
    open.respond(path ?? writePath(headerOf(this.#inputs.frames.global, this.#bus.nowNs()), []));
  }

  failAll(reason: string): void {
    for (const id of this.#open.keys()) this.answer(id, undefined, reason);
  }

  close(): void {
    this.failAll("The node is stopping.");
    for (const stop of this.#stops.splice(0)) stop();
  }

  #makePlan(cdr: Uint8Array, respond: Respond): void {
    const id = this.#nextId++;
    this.#open.set(id, { respond, ageSeconds: 0 });
    try {
      this.#inputs.send({ kind: "request", request: this.#readRequest(id, cdr) });
    } catch (error) {
      this.answer(id, undefined, messageOf(error));
    }
  }

  #readRequest(id: number, cdr: Uint8Array): PlanRequest {
    if (this.#open.size > MAX_OPEN_REQUESTS)
      throw new InputError(`${MAX_OPEN_REQUESTS} calls are waiting. Call later.`);
    const { start, goal, tolerance } = decode("nav_msgs/srv/GetPlan_Request", cdr);
    if (!(tolerance >= 0 && tolerance < Infinity))
      throw new InputError(`Its tolerance is ${tolerance}. Give 0 or more.`);
    const heldUp = this.#inputs.unplacedGrids();
    if (heldUp.length > 0) throw new InputError(`The node is waiting for ${heldUp.join(" and ")}.`);
    // As in ROS 1, a start with no frame means the robot.
    const from = start.header.frame_id === "" ? this.#inputs.pose() : this.#place("start", start);
    if (!from) throw new InputError("The robot's pose is not known. Give a start, with its frame_id.");
    return { id, start: from, goal: this.#place("goal", goal), toleranceMetres: tolerance };
  }

  #place(what: string, pose: PoseStamped): Pose {
    const found = this.#inputs.frames.place(framedPose(pose));
    if ("problem" in found) throw new InputError(`The ${what} cannot be placed, because ${found.problem}.`);
    return poseOf(found.transform);
  }

  #expire(): void {
    for (const [id, open] of this.#open) {
      if (++open.ageSeconds <= DEADLINE_SECONDS) continue;
      this.#inputs.send({ kind: "forget-request", id });
      this.answer(id, undefined, `The search did not finish in ${DEADLINE_SECONDS} s.`);
    }
  }
}
