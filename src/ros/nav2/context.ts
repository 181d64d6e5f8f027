import { EventEmitter } from "eventemitter3";
import { poseOf } from "../../geometry/rigid.js";
import type { Pose } from "../../geometry/types.js";
import { headerOf } from "../../messages/convert.js";
import type { MessageHeader, PoseStamped } from "../../messages/types.js";
import type { Publisher, Topic } from "../../node/bus.js";
import { Frames, framedPose } from "../../node/inputs/frames.js";
import { Intake } from "../../node/intake.js";
import type { Lookup } from "../../node/tf/transform-buffer.js";
import { TransformListener } from "../../node/tf/transform-listener.js";
import { resolveParameters } from "../../parameters/schema.js";
import type { RosNode } from "../ros-node.js";
import { serveMessages } from "../serve-messages.js";
import { CostView } from "./costmap/cost-view.js";
import type { EngineInput, EngineOutput } from "./planning/protocol.js";
import type { Nav2Settings } from "./settings/types.js";

interface Events {
  /** For the planning thread. */
  input(input: EngineInput): void;
  /** From it. */
  output(output: EngineOutput): void;
  /** The planning thread has died. */
  failure(reason: string): void;
  /** A new one knows nothing, so each input must send its state again. */
  restart(): void;
}

/** What the parts of a configured server share. All that they open through it closes with it. */
export class Context extends EventEmitter<Events> {
  readonly node: RosNode;
  readonly intake: Intake;
  readonly frames: Frames;
  readonly costs = new CostView();
  /** Each says why the costmap is not current, or nothing. */
  readonly checks: (() => string | undefined)[] = [];
  settings: Nav2Settings;
  isActive = false;
  readonly #stops = new Set<() => void>();

  constructor(node: RosNode, settings: Nav2Settings) {
    super();
    this.node = node;
    this.settings = settings;
    this.intake = new Intake(node);
    // Nav2 plans from the robot's latest transform, however old.
    const parameters = resolveParameters({ global_frame: settings.globalFrame, pose_timeout: 0 });
    this.frames = new Frames(new TransformListener(node), parameters);
    this.frames.listener.listen(this.intake);
  }

  get whyNotCurrent(): string | undefined {
    return this.checks.map((check) => check()).find((problem) => problem !== undefined);
  }

  header(): MessageHeader {
    return headerOf(this.settings.globalFrame, this.node.nowNs());
  }

  /** The pose, or why there is none. */
  locateRobot(): Pose | string {
    return poseOrProblem(this.frames.latest(this.settings.robotFrame));
  }

  /** In the global frame. Throws `InputError` for numbers that are not finite. */
  place(pose: PoseStamped): Pose | string {
    return poseOrProblem(this.frames.place(framedPose(pose)));
  }

  /** Unlike the plain node's optional topics, one that cannot be opened throws: a layer would be missing. */
  subscribe(topic: Topic, onMessage: (cdr: Uint8Array) => void): () => void {
    return this.own(this.node.subscribe(topic, (cdr) => this.intake.guard(topic.name, () => onMessage(cdr))));
  }

  advertise(topic: Topic): Publisher {
    const publisher = this.node.advertise(topic);
    this.own(publisher.close);
    return publisher;
  }

  serve<Request>(name: string, type: string, answer: (request: Request) => object | Promise<object>): void {
    this.own(serveMessages(this.node, name, type, answer));
  }

  whileActive(periodSeconds: number, onTick: () => void): void {
    this.own(this.node.every(periodSeconds, () => this.isActive && onTick()));
  }

  /** Returns a function that stops it early. */
  own(stop: () => void): () => void {
    this.#stops.add(stop);
    return () => this.#stops.delete(stop) && stop();
  }

  close(): void {
    for (const stop of this.#stops) stop();
    this.#stops.clear();
    this.intake.close();
    this.removeAllListeners();
  }
}

function poseOrProblem(found: Lookup): Pose | string {
  return "problem" in found ? found.problem : poseOf(found.transform);
}
