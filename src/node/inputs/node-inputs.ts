import { LIMITS } from "../../common/limits.js";
import { rounded } from "../../common/words.js";
import { inflationCurve } from "../../costmap/master/inflation-curve.js";
import type { ClearRegion } from "../../costmap/options.js";
import type { OccupancyGrid } from "../../costmap/types.js";
import { GridGeometry } from "../../geometry/grid.js";
import { poseOf } from "../../geometry/rigid.js";
import type { Pose } from "../../geometry/types.js";
import { decode } from "../../messages/codec.js";
import { GRID_UPDATE } from "../../messages/types.js";
import type { Settings } from "../../parameters/settings.js";
import type { Change } from "../engine/protocol.js";
import { INPUTS } from "../names.js";
import type { NodeHandle } from "../node-handle.js";
import { Frames } from "./frames.js";
import { GridInput } from "./grids.js";
import type { Input, InputContext } from "./input.js";
import { MaskInput } from "./masks.js";
import { MotionGate } from "./motion-gate.js";
import { RetainedGrid } from "./retained-grid.js";
import { RobotLocator } from "./robot.js";
import { SensorInput } from "./sensors.js";
import { TransformListener } from "./tf/transform-listener.js";

/** `pose` is the robot's newest, unless there can be no path. */
type OnChange = (change: Change, pose: Pose | undefined) => void;

/** Everything that the node hears, turned into changes in the global frame, and remembered for a new engine. */
export class NodeInputs implements InputContext {
  readonly handle: NodeHandle;
  readonly frames: Frames;
  readonly map: GridInput;
  readonly masks: readonly MaskInput[];
  readonly sensors: readonly SensorInput[];
  /** A front end may add its own. They are told to a new engine in this order. */
  readonly all: Input[];
  settings: Settings;
  /** `TF` or a topic's name. Absent while the robot is lost. */
  poseSource: string | undefined;
  /** What the last check found wrong with the inputs. */
  problems: readonly string[] = [];
  readonly #onChange: OnChange;
  readonly #robot: RobotLocator;
  readonly #gate = new MotionGate();
  #isPaused = false;

  constructor(handle: NodeHandle, settings: Settings, onChange: OnChange) {
    this.handle = handle;
    this.settings = settings;
    this.#onChange = onChange;
    this.frames = new Frames(new TransformListener(handle.bus), settings.parameters);
    this.#robot = new RobotLocator(this.frames);
    this.map = new GridInput("map", this, (grid) => this.send({ kind: "map", grid }));
    this.masks = settings.masks.map((mask) => new MaskInput(mask, this));
    this.sensors = settings.sources.map(({ name }) => new SensorInput(name, this, this.#robot));
    this.all = [this.#robot, ...this.masks, this.map, ...this.sensors];
  }

  /** `mapFile` is what `map_file` holds. */
  listen(mapFile: OccupancyGrid | undefined): void {
    const { handle, frames, settings } = this;
    frames.listener.on("update", () => this.#retry());
    frames.listener.on("jump", () => handle.bus.log("info", "Time has gone back. Forgot the moving transforms."));
    frames.listener.listen(handle);
    for (const mask of this.masks) if (mask.settings.topic) mask.setTopic(mask.settings.topic);
    this.#listenForMap(mapFile);
    if (settings.usesPoseTopics) this.#robot.listenToTopics(handle);
    for (const sensor of this.sensors) sensor.listen();
  }

  /** Ten times a second: what expires, and what was held back. */
  tick(): void {
    this.#gate.tick();
    this.#retry();
  }

  /** What can wait for a second. Moving a grid restarts the search. */
  everySecond(): void {
    for (const grid of [...this.masks, this.map]) grid.followFrame();
    this.problems = this.all.flatMap((input) => input.check?.() ?? []);
    for (const problem of this.problems) this.handle.warn(problem, { isStanding: true });
    // The engine learns the time only from its inputs.
    if (this.settings.costmap.markLifetimeSeconds) this.send({ kind: "moved" });
  }

  send(change: Change): void {
    const pose = this.pose();
    this.#onChange(change, pose);
    if (this.#gate.hasFlipped(pose)) this.#checkMotion(pose);
  }

  /** The robot's pose, or why there is none. */
  locateRobot(): Pose | string {
    const location = this.#robot.locate();
    const source = "source" in location ? location.source : undefined;
    if (source !== this.poseSource) {
      if ("problem" in location) this.handle.bus.log("warn", `Lost the robot's pose: ${location.problem}.`);
      else this.handle.bus.log("info", `Taking the robot's pose from ${source}.`);
      this.poseSource = source;
    }
    return "problem" in location ? location.problem : poseOf(location.robotToMap);
  }

  /** The robot's pose, unless it is lost or an input holds up planning. */
  pose(): Pose | undefined {
    const robot = this.locateRobot();
    return typeof robot === "string" || this.#isPaused || this.all.some(({ holdUp }) => holdUp) ? undefined : robot;
  }

  /** Why the costmap cannot be planned on, each in words that follow "waiting for". */
  holdUps(): string[] {
    return this.all.flatMap(({ holdUp }) => holdUp ?? []);
  }

  /** Those, and all else that a path needs but for a goal. */
  missing(): string[] {
    const missing = this.holdUps();
    const hasGrid = this.settings.extent.kind !== "map" || this.map.newest || this.map.requiredAs;
    if (!hasGrid && !this.sensors.some(({ hasReading }) => hasReading)) missing.push("a map or a scan");
    const robot = this.locateRobot();
    if (typeof robot === "string") missing.push(`the robot's pose (${robot})`);
    return missing;
  }

  /** Throws `InputError` where the costmap would. Were the engine to refuse what the node had taken, the two would differ. */
  check({ costmap }: Settings, map = this.map.newest?.geometry): void {
    const largest = { width: LIMITS.gridCells, height: 1, origin: { x: 0, y: 0, yaw: 0 } };
    inflationCurve(costmap, map ?? new GridGeometry({ ...largest, metresPerCell: costmap.scanGridMetresPerCell }));
  }

  /** The sources and the masks must be the same ones. */
  configure(settings: Settings): void {
    const oldFrame = this.frames.global;
    this.settings = settings;
    this.frames.parameters = settings.parameters;
    for (const [index, mask] of this.masks.entries()) mask.scale = settings.masks[index].speedScale ?? mask.scale;
    if (this.frames.global !== oldFrame) {
      for (const input of this.all) input.forgetPlacement?.(oldFrame);
      this.clearObstacles();
    }
    this.send({ kind: "settings", settings });
    this.#retry();
  }

  clearObstacles(region?: ClearRegion): void {
    if (!region) for (const sensor of this.sensors) sensor.forgetPlacement();
    this.send({ kind: "clear", region });
  }

  /** Tells a new engine everything. A goal comes last, so that no path is planned on part of it. */
  resend(): void {
    this.send({ kind: "settings", settings: this.settings });
    for (const input of this.all) input.resend?.();
  }

  #listenForMap(mapFile: OccupancyGrid | undefined): void {
    const { handle, map } = this;
    const { extent } = this.settings;
    const check = ({ geometry }: RetainedGrid): void => this.check(this.settings, geometry);
    if (mapFile) {
      // With no header it lies in the global frame, and any patch is for it.
      const grid = new RetainedGrid({ info: mapFile.info, data: mapFile.data }, "map");
      check(grid);
      map.setGrid(grid);
    }
    if (extent.kind !== "map") return;
    if (extent.isRequired) map.requiredAs = `a map on ${handle.bus.resolve(extent.topic)}`;
    if (!mapFile) map.listen(extent.topic, check);
    if (!extent.hasUpdates) return;
    handle.subscribeIfInstalled({ ...INPUTS.mapUpdates, name: `${extent.topic}_updates` }, (cdr) => {
      const patch = map.applyPatch(decode(GRID_UPDATE, cdr));
      if (patch) this.send({ kind: "patch", patch });
    });
  }

  /** Marks do not outlive the belief that placed them. */
  #watchLocaliser(): void {
    const fix = this.#robot.locate();
    if ("problem" in fix) return;
    const metres = this.#robot.belief.update(fix);
    if (metres === undefined || !this.sensors.some(({ usedCount }) => usedCount > 0)) return;
    this.handle.warn(
      `The localiser jumped by ${rounded(metres, 1)} m. Forgot the sensed obstacles that are out of view.`,
    );
    // With no pose, the engine plans nothing between the clearing and the readings that make up for it.
    this.#isPaused = true;
    this.send({ kind: "clear" });
    for (const sensor of this.sensors) sensor.moveWithRobot(fix.robotToMap);
    this.#isPaused = false;
    this.send({ kind: "moved" });
  }

  #retry(): void {
    this.#watchLocaliser();
    for (const input of this.all) input.retry?.();
    this.#checkMotion(this.pose());
  }

  #checkMotion(pose: Pose | undefined): void {
    if (this.#gate.passes(pose, this.frames.parameters)) this.#onChange({ kind: "moved" }, pose);
  }
}
