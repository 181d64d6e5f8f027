import { compose } from "../../geometry/rigid.js";
import type { Transform } from "../../geometry/types.js";
import { readPose } from "../../messages/read.js";
import { INPUTS } from "../names.js";
import type { NodeHandle } from "../node-handle.js";
import type { Fix } from "./belief.js";
import { Belief } from "./belief.js";
import type { FramedPose, Frames } from "./frames.js";
import { framedPose } from "./frames.js";
import type { Input } from "./input.js";
import { History } from "./tf/history.js";
import type { Lookup } from "./tf/transform-buffer.js";

type Location = Fix | { readonly problem: string };

interface TopicPose {
  readonly source: string;
  readonly message: FramedPose;
  /** In the global frame, once TF has allowed that. */
  placed?: Transform;
}

/** Finds the robot: by TF when TF has it, else by the newest `pose` or `amcl_pose`, else by `odom`. */
export class RobotLocator implements Input {
  readonly belief: Belief;
  readonly #frames: Frames;
  #hasTopics = false;
  #localised: TopicPose | undefined;
  #odometry: TopicPose | undefined;
  /** The recent poses of the topic in use, for placing scans. */
  #track: { source: string; history: History } | undefined;

  constructor(frames: Frames) {
    this.#frames = frames;
    this.belief = new Belief(frames);
    frames.listener.on("jump", () => this.belief.forget());
  }

  listenToTopics(handle: NodeHandle): void {
    this.#hasTopics = true;
    for (const topic of [INPUTS.pose, INPUTS.amclPose, INPUTS.odom]) {
      handle.subscribe(topic, (cdr) => {
        const heard = { source: topic.name, message: framedPose(readPose(topic.type, cdr)) };
        if (topic === INPUTS.odom) this.#odometry = heard;
        else this.#localised = heard;
        this.#frames.listener.emit("update");
      });
    }
  }

  forgetPlacement(): void {
    for (const heard of [this.#localised, this.#odometry]) if (heard) heard.placed = undefined;
    this.#track = undefined;
    this.belief.forget();
  }

  locate(): Location {
    const found = this.#frames.latest(this.#frames.parameters.robot_base_frame);
    if (!("problem" in found)) {
      // If TF stops, a pose from before it stopped says nothing of where the robot is.
      this.#localised = this.#odometry = this.#track = undefined;
      return {
        robotToMap: found.transform,
        source: "TF",
        stampSeconds: found.quietest ? (found.latestSeconds ?? 0) : 0,
      };
    }
    if (!this.#hasTopics) return found;
    let topics = "no pose topic has given a pose instead";
    for (const heard of [this.#localised, this.#odometry]) {
      if (!heard) continue;
      const problem = this.#place(heard);
      if (heard.placed)
        return { robotToMap: heard.placed, source: heard.source, stampSeconds: heard.message.stampSeconds };
      topics = `${heard.source} is of no use because ${problem}`;
    }
    return { problem: `${found.problem}, and ${topics}` };
  }

  /** Where a sensor was at its reading's stamp. After a wait, the nearest transform or the last pose will do. */
  locateSensor(frame: string, stampSeconds: number, waitedSeconds: number): Lookup {
    const { global, listener, parameters } = this.#frames;
    const hasWaited = waitedSeconds >= parameters.transform_tolerance;
    const toleranceSeconds = hasWaited ? parameters.transform_tolerance : 0;
    const direct =
      stampSeconds === 0
        ? this.#frames.latest(frame)
        : listener.buffer.lookup(global, frame, stampSeconds, toleranceSeconds);
    if (!("problem" in direct) || "problem" in this.locate() || !this.#track) return direct;
    const mount = listener.buffer.lookup(parameters.robot_base_frame, frame, stampSeconds, toleranceSeconds);
    if ("problem" in mount) return mount;
    const { history, source } = this.#track;
    const isTimed = stampSeconds !== 0 && history.newestSeconds !== 0;
    if (isTimed && history.gapSeconds(stampSeconds) === 0) {
      return { transform: compose(history.at(stampSeconds), mount.transform) };
    }
    if (isTimed && !hasWaited) return { problem: `${source} has not reached its stamp` };
    return { transform: compose(history.at(Infinity), mount.transform) };
  }

  #place(heard: TopicPose): string | undefined {
    if (heard.placed) return undefined;
    const found = this.#frames.place(heard.message);
    if ("problem" in found) return found.problem;
    heard.placed = found.transform;
    const { source, message } = heard;
    const history = this.#track?.source === source ? this.#track.history : undefined;
    if (history && message.stampSeconds >= history.newestSeconds) history.insert(message.stampSeconds, heard.placed);
    else this.#track = { source, history: new History(message.stampSeconds, heard.placed) };
    return undefined;
  }
}
