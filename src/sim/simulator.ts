import { LETHAL_OCCUPANCY } from "../costmap/costs.js";
import type { GridPatch } from "../costmap/types.js";
import { gapBetween, motionBetween } from "../geometry/headings.js";
import { transformOf } from "../geometry/rigid.js";
import { distanceBetween } from "../geometry/segments.js";
import type { Point, Pose } from "../geometry/types.js";
import { decode, encode } from "../messages/codec.js";
import { headerOf, poseMessageOf } from "../messages/convert.js";
import { readPath } from "../messages/read.js";
import { GRID_UPDATE, type MessageHeader, POSE, SCAN, STRING, TF } from "../messages/types.js";
import { writeGrid } from "../messages/write.js";
import type { Bus, Publisher } from "../node/bus.js";
import { INPUTS, OUTPUTS } from "../node/names.js";
import type { Goal } from "../replanner/types.js";
import { type Body, roundBody } from "./body.js";
import { type Driver, PointDriver } from "./driver.js";
import { PoseDriver } from "./pose-driver.js";
import { FREE, type Scenario } from "./scenario.js";
import { cellsAlong } from "./shapes.js";
import { World } from "./world.js";

export const TICK_SECONDS = 0.05;
const TICKS_PER_SCAN = 2;
const TICKS_PER_GOAL_REPEAT = 20;
const LASER = { frame: "laser", beams: 360, minMetres: 0.01, maxMetres: 40, heightMetres: 0.2 };
const MAX_CLEARANCE_METRES = 5;
const BRUSH_METRES = { draw: 0.12, erase: 0.35 };
const USUAL_BODY = roundBody(0.14);
const POINT = roundBody(0);

interface SimulatorOptions {
  /** The node's `global_frame` and `robot_base_frame`. */
  readonly mapFrame?: string;
  readonly baseFrame?: string;
  /** A round one is smaller than the node's `robot_radius`, which is measured between cell centres. */
  readonly body?: Body;
  /** Whether the node's paths carry the robot's heading. */
  readonly keepsHeadings?: boolean;
  /** Ticks this many times as often. */
  readonly speedUp?: number;
}

/** A robot with a laser that drives on the paths it hears. It knows the node only through the bus. */
export class Simulator {
  readonly world: World;
  pose: Pose;
  goal: Goal | undefined;
  /** Times that the robot ran into something. It stops there, so one contact counts once. */
  collisions = 0;
  /** The least gap there has been between the robot's body and anything that is really there. */
  leastClearanceMetres = MAX_CLEARANCE_METRES;
  distanceMetres = 0;
  /** The part of that which was driven backwards. */
  reversedMetres = 0;
  readonly #bus: Bus;
  readonly #options: Required<SimulatorOptions>;
  readonly #publishers: Record<"mapUpdates" | "tf" | "scan" | "goal", Publisher>;
  readonly #driver: Driver;
  readonly #stops: (() => void)[];
  #ticks = 0;
  #nodeStatus = "waiting";
  #isInContact = false;

  constructor(bus: Bus, scenario: Scenario, options: SimulatorOptions = {}) {
    this.#bus = bus;
    this.#options = {
      mapFrame: "map",
      baseFrame: "base_link",
      body: USUAL_BODY,
      keepsHeadings: false,
      speedUp: 1,
      ...options,
    };
    this.#driver = options.keepsHeadings ? new PoseDriver() : new PointDriver();
    this.world = new World(scenario);
    this.pose = scenario.start;
    this.goal = scenario.goal;
    this.#publishers = {
      mapUpdates: bus.advertise(INPUTS.mapUpdates),
      tf: bus.advertise(INPUTS.tf),
      scan: bus.advertise(INPUTS.scan),
      goal: bus.advertise(INPUTS.goal),
    };
    this.#publishLatched();
    this.#stops = [
      bus.subscribe(OUTPUTS.plan, (cdr) => this.#driver.follow(readPath(cdr).poses, this.pose)),
      bus.subscribe(OUTPUTS.status, (cdr) => {
        this.#nodeStatus = decode(STRING, cdr).data;
      }),
      bus.every(TICK_SECONDS / this.#options.speedUp, () => this.#tick()),
    ];
  }

  /** As the node reports it. */
  get arrived(): boolean {
    return this.#nodeStatus === "arrived";
  }

  get elapsedSeconds(): number {
    return this.#ticks * TICK_SECONDS;
  }

  /** A message must have a heading, so a goal with none faces away from the robot. */
  setGoal(goal: Goal): void {
    this.goal = goal;
    const yaw = goal.yaw ?? Math.atan2(goal.y - this.pose.y, goal.x - this.pose.x);
    this.#publishers.goal.publish(encode(POSE, { header: this.#header(), pose: poseMessageOf({ ...goal, yaw }) }));
  }

  /** Changes the world and the map together. A wall leaves room for the robot. */
  paint(from: Point, to: Point, erase: boolean): void {
    const { geometry } = this.world;
    const radiusMetres = Math.max(erase ? BRUSH_METRES.erase : BRUSH_METRES.draw, 0.75 * geometry.metresPerCell);
    const { body } = this.#options;
    const cells = cellsAlong(geometry, from, to, radiusMetres).filter(
      (cell) => erase || body.gapToPoint(this.pose, geometry.centreOf(cell)) > 2 * geometry.metresPerCell,
    );
    this.#publishPatch(this.world.setCells(cells, erase ? FREE : LETHAL_OCCUPANCY));
  }

  stop(): void {
    for (const stop of this.#stops) stop();
  }

  #tick(): void {
    this.#publishPatch(this.world.advance(TICK_SECONDS, this.pose, this.#options.body));
    this.#drive();
    this.leastClearanceMetres = this.#isInContact
      ? 0
      : this.world.clearanceAt(this.pose, this.#options.body, this.leastClearanceMetres);
    const transforms = [
      { header: this.#header(), child_frame_id: this.#options.baseFrame, transform: transformOf(this.pose) },
    ];
    this.#publishers.tf.publish(encode(TF, { transforms }));
    if (this.#ticks % TICKS_PER_SCAN === 0) this.#publishScan();
    // A goal is not latched, so a node that starts later would miss it.
    const isGoalDue = this.#nodeStatus.startsWith("waiting") && this.#ticks % TICKS_PER_GOAL_REPEAT === 0;
    if (this.goal && isGoalDue) this.setGoal(this.goal);
    this.#ticks++;
  }

  #drive(): void {
    const next = this.#driver.advance(this.pose, TICK_SECONDS);
    const stepMetres = distanceBetween(this.pose, next);
    const { body } = this.#options;
    // A robot that starts against something may drive clear of it.
    const isBlocked = this.world.collides(next, this.world.collides(this.pose, body) ? POINT : body);
    if (isBlocked && gapBetween(this.pose, next) > 0 && !this.#isInContact) this.collisions++;
    this.#isInContact = isBlocked;
    if (isBlocked) return;
    this.distanceMetres += stepMetres;
    if (this.#options.keepsHeadings && motionBetween(this.pose, next).ahead < 0) this.reversedMetres += stepMetres;
    this.pose = next;
  }

  #header(frame = this.#options.mapFrame): MessageHeader {
    return headerOf(frame, this.#bus.nowNs());
  }

  #publishLatched(): void {
    const { geometry, map } = this.world;
    const { width, height, metresPerCell: resolution, origin } = geometry;
    const info = { width, height, resolution, origin: poseMessageOf(origin) };
    this.#bus.advertise(INPUTS.map).publish(writeGrid(this.#header(), { info, data: map }));
    const transform = { ...transformOf({ x: 0, y: 0, yaw: 0 }), translation: { x: 0, y: 0, z: LASER.heightMetres } };
    const mount = { header: this.#header(this.#options.baseFrame), child_frame_id: LASER.frame, transform };
    this.#bus.advertise(INPUTS.tfStatic).publish(encode(TF, { transforms: [mount] }));
  }

  #publishPatch(patch: GridPatch | undefined): void {
    if (patch) this.#publishers.mapUpdates.publish(encode(GRID_UPDATE, { ...patch, header: this.#header() }));
  }

  #publishScan(): void {
    const step = (2 * Math.PI) / LASER.beams;
    const ranges = Float32Array.from({ length: LASER.beams }, (_, beam) =>
      this.world.castRay(this.pose, this.pose.yaw - Math.PI + beam * step, LASER.maxMetres),
    );
    const angles = { angle_min: -Math.PI, angle_max: Math.PI - step, angle_increment: step };
    const limits = { range_min: LASER.minMetres, range_max: LASER.maxMetres };
    this.#publishers.scan.publish(encode(SCAN, { header: this.#header(LASER.frame), ...angles, ...limits, ranges }));
  }
}
