import { InputError } from "../../../common/input-error.js";
import { Costmap } from "../../../costmap/costmap.js";
import { transformOf } from "../../../geometry/rigid.js";
import type { Pose } from "../../../geometry/types.js";
import type { CreateEngine, Emit, Engine } from "../../../node/host/engine.js";
import { keepNewest, type Supersession } from "../../../node/host/keep-newest.js";
import {
  loadObserver,
  type ObserverModule,
  type PlacedScan,
  type PlannerView,
  type PlanObserver,
} from "../../../node/observer.js";
import { resolveParameters } from "../../../parameters/schema.js";
import { costmapOptionsOf } from "../settings/read-settings.js";
import type { Nav2Settings } from "../settings/types.js";
import { costUpdateOf } from "./cost-updates.js";
import { Journey } from "./journey.js";
import { Legs } from "./legs.js";
import type { EngineInput, EngineOutput, PlanRequest } from "./protocol.js";

// A thread that has fallen this far behind one source skips its older readings, as a full ROS queue would.
const MAX_SCANS_EACH = 20;
const MAX_CLOUDS_EACH = 2;

const NO_BEAMS = { angle_min: 0, angle_increment: 0, range_min: 0, range_max: 1, ranges: [] };
const NO_RANGES = {
  obstacleMinRangeMetres: 0,
  obstacleMaxRangeMetres: 0,
  raytraceMinRangeMetres: 0,
  raytraceMaxRangeMetres: 0,
};

function supersessionOf(input: EngineInput): Supersession {
  const { kind } = input;
  if (kind === "reading")
    return { kind: `source ${input.source}`, limit: "scan" in input.reading ? MAX_SCANS_EACH : MAX_CLOUDS_EACH };
  if (kind === "keepout") return { kind: `keepout ${input.name}`, limit: 1 };
  return { kind, limit: kind === "map" ? 1 : Infinity, replacedBy: kind === "patch" ? "map" : undefined };
}

/** The planning thread: one costmap, and a persistent search for each leg of recent requests. */
export class Nav2Engine implements Engine<EngineInput> {
  readonly #emit: Emit<EngineOutput>;
  readonly #observer: PlanObserver<PlannerView> | undefined;
  readonly #journeys = new Map<string, Journey>();
  /** Absent until the settings arrive, which are always sent first. */
  #state: { settings: Nav2Settings; costmap: Costmap; legs: Legs } | undefined;
  #scan: PlacedScan | undefined;

  constructor(emit: Emit<EngineOutput>, observer?: PlanObserver<PlannerView>) {
    this.#emit = emit;
    this.#observer = observer;
  }

  merge(inputs: EngineInput[]): EngineInput[] {
    return keepNewest(inputs, supersessionOf);
  }

  accept(inputs: readonly EngineInput[]): void {
    for (const input of inputs) {
      try {
        this.#apply(input);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.#refuse(input, error.message);
      }
    }
    this.#state?.costmap.update();
    if (inputs.some(({ kind }) => kind === "clear")) this.#emit({ kind: "cleared" });
  }

  work(shouldYield: () => boolean): boolean {
    for (const [action, journey] of [...this.#journeys]) {
      const startMs = performance.now();
      const answer = this.#state && journey.advance(this.#state.settings, shouldYield);
      this.#journeys.delete(action);
      if (!answer) {
        // It goes to the back, so that the other action gets the next slice.
        this.#journeys.set(action, journey);
        return false;
      }
      this.#emit({ kind: "answer", action, id: journey.request.id, answer });
      this.#show(journey, performance.now() - startMs);
    }
    return true;
  }

  idle(): boolean {
    return true;
  }

  #apply(input: EngineInput): void {
    if (input.kind === "settings") this.#configure(input.settings);
    if (!this.#state) return;
    const { costmap } = this.#state;
    if (input.kind === "map") costmap.setMap(input.grid);
    else if (input.kind === "patch") costmap.applyPatch(input.patch);
    else if (input.kind === "keepout") costmap.setKeepoutMask(input.grid, input.name);
    else if (input.kind === "clear") costmap.clearObstacles(input.region);
    else if (input.kind === "cancel") this.#journeys.delete(input.action);
    else if (input.kind === "plan") this.#begin(input.request, this.#state);
    else if (input.kind === "reading") {
      const { reading, toMap, options, robot } = input;
      if (!costmap.hasMap && this.#state.settings.layers.ground.kind === "map") return;
      if ("cloud" in reading) costmap.applyCloud(reading.cloud, toMap, options);
      else {
        costmap.applyScan(reading.scan, toMap, options);
        this.#scan = { scan: reading.scan, sensorToMap: toMap };
      }
      this.#clearUnder(robot);
    }
  }

  #refuse(input: EngineInput, reason: string): void {
    if (input.kind === "plan") {
      const { action, id } = input.request;
      this.#emit({ kind: "answer", action, id, answer: { error: "UNKNOWN", reason } });
    } else {
      const what = input.kind === "reading" ? `a message of ${input.source}` : `the ${input.kind} input`;
      this.#emit({ kind: "warning", text: `Ignored ${what}. ${reason}` });
    }
  }

  #configure(settings: Nav2Settings): void {
    const options = costmapOptionsOf(settings);
    if (this.#state) {
      this.#state.costmap.configure(options);
      this.#state.settings = settings;
      return;
    }
    const costmap = new Costmap(options);
    this.#state = { settings, costmap, legs: new Legs(costmap) };
    costmap.subscribe((changes) => {
      for (const journey of this.#journeys.values()) journey.isStale = true;
      const update = costUpdateOf(costmap, changes);
      this.#emit(update, [update.costs.buffer as ArrayBuffer]);
    });
    const { ground } = settings.layers;
    if (ground.kind !== "fixed") return;
    const { width, height, origin: position } = ground;
    const info = { width, height, resolution: options.scanGridMetresPerCell, origin: { position } };
    costmap.setMap({ info, data: new Int8Array(width * height).fill(-1) });
  }

  #begin(
    request: PlanRequest,
    { settings, costmap, legs }: { settings: Nav2Settings; costmap: Costmap; legs: Legs },
  ): void {
    if (settings.layers.ground.kind === "rolling") {
      // A grid built from scans forms around a sensor, and follows it. The robot stands in for one that sees nothing.
      costmap.applyScan(NO_BEAMS, transformOf(request.robot ?? request.start), NO_RANGES);
      for (const pose of [request.start, ...request.goals]) costmap.include(pose);
    }
    this.#clearUnder(request.robot);
    this.#journeys.set(request.action, new Journey(request, costmap, legs));
  }

  #clearUnder(robot: Pose | undefined): void {
    if (robot && this.#state?.settings.layers.clearsFootprint) this.#state.costmap.clearFootprint(robot);
  }

  #show({ request, latest }: Journey, planMs: number): void {
    if (!this.#observer || !this.#state || !latest) return;
    const { settings, costmap } = this.#state;
    const parameters = resolveParameters({
      ...settings.planners.find(({ id }) => id === request.plannerId)?.route,
      robot_radius: settings.shape.inscribedRadiusMetres,
      global_frame: settings.globalFrame,
    });
    const { route, result, goal } = latest;
    const { timeNs, start: pose } = request;
    this.#observer.onPlan({
      replanner: { costmap, route, parameters },
      result,
      timeNs,
      planMs,
      pose,
      goal,
      scan: this.#scan,
    });
  }
}

export const createEngine: CreateEngine<EngineInput, EngineOutput, ObserverModule | undefined> = async (
  emit,
  module,
  isInputWaiting,
) => {
  const warn = (text: string) => emit({ kind: "warning", text });
  return new Nav2Engine(emit, module && (await loadObserver(module, isInputWaiting, warn)));
};
