import type { Pose } from "../../geometry/types.js";
import { decode } from "../../messages/codec.js";
import { readPose } from "../../messages/read.js";
import { GRID, GRID_UPDATE, POSE, SCAN } from "../../messages/types.js";
import type { Parameters } from "../../parameters/schema.js";
import type { Bus, Topic } from "../bus.js";
import type { Intake } from "../intake.js";
import type { Change } from "../planning/protocol.js";
import { TransformListener } from "../tf/transform-listener.js";
import { INPUTS } from "../topics.js";
import { checkInflation } from "./check-inflation.js";
import { Frames, framedPose } from "./frames.js";
import { GoalInput } from "./goal-input.js";
import { GridInput } from "./grid-input.js";
import { MotionGate } from "./motion-gate.js";
import { RetainedGrid } from "./retained-grid.js";
import { RobotLocator } from "./robot-locator.js";
import { ScanInput } from "./scan-input.js";

/** `pose` is the robot's newest, unless there can be no path. */
type OnChange = (change: Change, pose: Pose | undefined) => void;

/** Everything that the node hears, turned into changes in the global frame, and remembered for a new engine. */
export class NodeInputs {
  readonly frames: Frames;
  readonly goal: GoalInput;
  readonly scans: ScanInput;
  /** `TF` or a topic's name. Absent while the robot is lost. */
  poseSource: string | undefined;
  readonly #bus: Bus;
  readonly #intake: Intake;
  readonly #onChange: OnChange;
  readonly #locator: RobotLocator;
  readonly #map: GridInput;
  readonly #mask: GridInput;
  readonly #gate = new MotionGate();

  constructor(bus: Bus, intake: Intake, parameters: Parameters, onChange: OnChange) {
    this.#bus = bus;
    this.#intake = intake;
    this.#onChange = onChange;
    this.frames = new Frames(new TransformListener(bus), parameters);
    this.#locator = new RobotLocator(this.frames);
    this.goal = new GoalInput(this.frames, (change) => this.send(change));
    this.#map = new GridInput("map", this.frames, (grid) => this.send({ kind: "map", grid }));
    this.#mask = new GridInput("keepout mask", this.frames, (grid) => this.send({ kind: "keepout", grid }));
    this.scans = new ScanInput(this.#locator, {
      onScan: (change) => this.send(change),
      onDrop: (problem) =>
        intake.warn(`Dropped a scan, because ${problem}. Publish that transform, on the scan's clock.`),
    });
  }

  listen(): void {
    const intake = this.#intake;
    const { listener } = this.frames;
    listener.on("update", () => this.#retry());
    listener.on("jump", () => {
      this.#bus.log("info", "Time has gone back. Forgot the moving transforms.");
      this.scans.queue.clear();
      this.#map.forgetStamps();
    });
    listener.listen(intake);
    this.#listenForGrid(INPUTS.keepoutMask, this.#mask);
    this.#listenForGrid(INPUTS.map, this.#map);
    intake.subscribe(INPUTS.mapUpdates, (cdr) => {
      const patch = this.#map.applyPatch(decode(GRID_UPDATE, cdr));
      if (patch) this.send({ kind: "patch", patch });
    });
    for (const topic of [INPUTS.pose, INPUTS.amclPose, INPUTS.odom]) {
      intake.subscribe(topic, (cdr) => {
        this.#locator.hear(topic.name, framedPose(readPose(topic.type, cdr)));
        this.#retry();
      });
    }
    intake.subscribe(INPUTS.goal, (cdr) => {
      this.goal.hear(framedPose(readPose(POSE, cdr)));
      if (this.goal.problem) intake.warn(`The new goal must wait, because ${this.goal.problem}.`);
    });
    intake.subscribe(INPUTS.scan, (cdr) => this.scans.hear(decode(SCAN, cdr), listener.nowSeconds()));
  }

  /** Ten times a second: what expires, and what was held back. */
  tick(): void {
    this.#gate.tick();
    this.#retry();
  }

  /** Once a second, since moving a grid restarts the search. */
  followFrames(): void {
    this.#mask.followFrame();
    this.#map.followFrame();
  }

  send(change: Change): void {
    const pose = this.pose();
    this.#onChange(change, pose);
    if (this.#gate.hasFlipped(pose)) this.#checkMotion(pose);
  }

  /** The robot's pose, unless it is lost or a grid cannot be placed. */
  pose(): Pose | undefined {
    const location = this.#locator.locate();
    const source = "source" in location ? location.source : undefined;
    if (source !== this.poseSource) {
      if ("problem" in location) this.#bus.log("warn", `Lost the robot's pose: ${location.problem}.`);
      else this.#bus.log("info", `Taking the robot's pose from ${source}.`);
      this.poseSource = source;
    }
    return "pose" in location && !this.#map.holdsUpPlanning && !this.#mask.holdsUpPlanning ? location.pose : undefined;
  }

  /** What is missing for a path, each in words that follow "waiting for". */
  missing(): string[] {
    const missing = this.unplacedGrids();
    if (!this.#map.newest && !this.scans.hasScan) missing.push("a map or a scan");
    const location = this.#locator.locate();
    if ("problem" in location) missing.push(`the robot's pose (${location.problem})`);
    if (!this.goal.current) missing.push(this.goal.problem ? `the goal's transform (${this.goal.problem})` : "a goal");
    return missing;
  }

  unplacedGrids(): string[] {
    const waiting = [this.#map, this.#mask].filter((input) => input.holdsUpPlanning);
    return waiting.map(({ what, problem }) => `the ${what}'s transform (${problem})`);
  }

  /** Throws `InputError` for parameters that the costmap would refuse. */
  check(parameters: Parameters): void {
    checkInflation(parameters, this.#map.newest?.geometry);
  }

  configure(parameters: Parameters): void {
    const oldFrame = this.frames.global;
    this.frames.parameters = parameters;
    if (this.frames.global !== oldFrame) {
      this.#locator.forgetPlacement();
      this.#map.forgetPlacement();
      this.#mask.forgetPlacement();
      this.goal.forgetPlacement(oldFrame);
      this.clearObstacles();
    }
    this.send({ kind: "parameters", parameters });
    this.#retry();
  }

  clearObstacles(): void {
    this.scans.forget();
    this.send({ kind: "clear-obstacles" });
  }

  /** Tells a new engine everything. The goal comes last, so that no path is planned on part of it. */
  resend(): void {
    this.send({ kind: "parameters", parameters: this.frames.parameters });
    this.#mask.resend();
    this.#map.resend();
    this.scans.resend();
    this.goal.resend();
  }

  #listenForGrid(topic: Topic, input: GridInput): void {
    this.#intake.subscribe(topic, (cdr) => {
      const grid = new RetainedGrid(decode(GRID, cdr), input.what);
      if (input === this.#map) checkInflation(this.frames.parameters, grid.geometry);
      input.setGrid(grid);
      if (!input.problem) return;
      this.#intake.warn(`The grid on ${topic.name} must wait, because ${input.problem}.`);
      this.#checkMotion(this.pose());
    });
  }

  #retry(): void {
    const nowSeconds = this.frames.listener.nowSeconds();
    this.#mask.retry();
    this.#map.retry();
    this.goal.retry();
    this.scans.queue.retry(nowSeconds);
    this.#checkMotion(this.pose());
  }

  #checkMotion(pose: Pose | undefined): void {
    if (this.#gate.passes(pose, this.frames.parameters.replan_distance)) this.#onChange({ kind: "moved" }, pose);
  }
}
