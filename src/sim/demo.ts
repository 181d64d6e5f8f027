import { gapBetween } from "../geometry/headings.js";
import { along, distanceBetween } from "../geometry/segments.js";
import type { Pose } from "../geometry/types.js";
import type { LogLevel } from "../node/bus.js";
import type { PlanEvent } from "../node/engine/observer.js";
import { startInline } from "../node/host/inline-host.js";
import { MemoryBus } from "../node/memory-bus.js";
import { WayfrontNode } from "../node/topics/wayfront-node.js";
import { plansHeadings } from "../parameters/drive.js";
import { parseFootprint } from "../parameters/footprint.js";
import type { Parameters } from "../parameters/schema.js";
import type { Replanner } from "../replanner/replanner.js";
import type { Command } from "../viewer/protocol.js";
import { type Extras, searchKeyOf } from "../viewer/tap.js";
import { outlinedBody, roundBody } from "./body.js";
import { METRES_PER_SECOND } from "./driver.js";
import { Hands } from "./hands.js";
import { propsOf } from "./props.js";
import type { Scenario } from "./scenario.js";
import { Simulator, TICK_SECONDS } from "./simulator.js";
import { Tally } from "./tally.js";

const TICK_NS = BigInt(Math.round(TICK_SECONDS * 1e9));
/** Of finishing the field for show, after each plan. A count, not a time, so that every run is the same. */
const SETTLE_EXPANSIONS = { estar: 400_000, "dstar-lite": 20_000 };
/** Longer than any person stays in the way. */
const STUCK_SECONDS = 20;
/** A robot that takes this many times as long as its longest path to a goal needs is going round in circles. */
const DETOUR_FACTOR = 10;
const ERASED_SIDE_METRES = 0.8;

interface DemoOptions {
  readonly scenario: Scenario;
  readonly parameters: Partial<Parameters>;
  readonly onLog?: (level: LogLevel, text: string) => void;
}

/** The real node and the simulated robot on one in-memory bus. The same steps always give the same run. */
export class Demo {
  readonly scenario: Scenario;
  readonly simulator: Simulator;
  readonly hands: Hands | undefined;
  readonly replanner: Replanner;
  readonly tally = new Tally();
  readonly observers = new Set<(event: PlanEvent, extras: Extras) => void>();
  /** Where the robot has been. */
  readonly trail: Pose[];
  latest: PlanEvent | undefined;
  readonly #bus: MemoryBus;
  readonly #node: WayfrontNode;
  #lastMoveSeconds = 0;
  #leg = { key: "", startSeconds: 0, longestMetres: 0 };

  constructor({ scenario, parameters, onLog }: DemoOptions) {
    const { mission } = scenario;
    this.scenario = scenario;
    this.trail = [scenario.start];
    // Time 0 means "the latest" to TF.
    this.#bus = new MemoryBus({ startNs: 1_000_000_000n, onLog });
    const observer = { onPlan: (event: PlanEvent) => this.#onPlan(event) };
    ({ node: this.#node, replanner: this.replanner } = startInline(
      this.#bus,
      observer,
      (startHost) => new WayfrontNode(this.#bus, { parameters, mission, startHost }),
    ));
    this.hands = mission && new Hands(this.#bus);
    // The replanner has its parameters only once the bus has settled.
    const { global_frame, robot_base_frame, robot_radius } = this.#node.core.inputs.settings.parameters;
    const keepsHeadings = plansHeadings(parameters);
    // The padding is the planner's margin, and no part of the body.
    const corners = keepsHeadings ? (parseFootprint(parameters.footprint) ?? []) : [];
    const radiusMetres = Math.max(0, robot_radius - 1.6 * scenario.geometry.metresPerCell);
    this.simulator = new Simulator(this.#bus, scenario, {
      mapFrame: global_frame,
      baseFrame: robot_base_frame,
      body: corners.length > 0 ? outlinedBody(corners) : roundBody(radiusMetres),
      keepsHeadings,
    });
  }

  get isFinished(): boolean {
    return this.hands ? this.hands.plan.status === "done" : this.simulator.arrived;
  }

  get isStuck(): boolean {
    const isActing = this.hands?.plan.status === "acting";
    const dueSeconds = this.#leg.startSeconds + (DETOUR_FACTOR * this.#leg.longestMetres) / METRES_PER_SECOND;
    return !isActing && this.simulator.elapsedSeconds > Math.min(this.#lastMoveSeconds, dueSeconds) + STUCK_SECONDS;
  }

  step(): void {
    this.#bus.advanceTo(this.#bus.nowNs() + TICK_NS);
    const { pose, elapsedSeconds } = this.simulator;
    if (gapBetween(pose, this.trail[this.trail.length - 1]) < 0.05) return;
    this.trail.push(pose);
    this.#lastMoveSeconds = elapsedSeconds;
  }

  /** Plans at once, with no time passing. */
  obey(command: Exclude<Command, { kind: "pause" }>): void {
    if (command.kind === "goal") this.simulator.setGoal(command.at);
    else if (command.kind === "planner") this.#node.setParameters({ planner: command.planner });
    else {
      const { from, to, erase } = command;
      // Otherwise what the laser saw of an erased wall would stand until the robot came by.
      const sideMetres = ERASED_SIDE_METRES + distanceBetween(from, to);
      if (erase) this.replanner.costmap.clearObstacles({ centre: along(from, to, 0.5), sideMetres });
      this.simulator.paint(from, to, erase);
    }
    this.#bus.settle();
  }

  /** Works on the field beyond the robot, which no path needs. */
  settleField(): void {
    const { route, parameters } = this.replanner;
    route.settleField({ maxExpansions: SETTLE_EXPANSIONS[parameters.planner] });
    route.takeTouched();
  }

  #onPlan(event: PlanEvent): void {
    this.latest = event;
    const key = searchKeyOf(event);
    if (key !== this.#leg.key) this.#leg = { key, startSeconds: this.simulator.elapsedSeconds, longestMetres: 0 };
    if (event.result.status === "found")
      this.#leg.longestMetres = Math.max(this.#leg.longestMetres, event.result.length);
    const touched = event.replanner.route.takeTouched();
    const fresh = this.tally.add(event);
    this.settleField();
    for (const observer of this.observers)
      observer(event, { fresh, touched, props: propsOf(this.scenario, this.simulator.world) });
  }
}
