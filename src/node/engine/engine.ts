import { InputError } from "../../common/input-error.js";
import type { Costmap } from "../../costmap/costmap.js";
import type { CostChanges } from "../../costmap/types.js";
import type { GridGeometry } from "../../geometry/grid.js";
import { frameName, headerOf } from "../../messages/convert.js";
import type { MessageHeader } from "../../messages/types.js";
import type { Settings } from "../../parameters/settings.js";
import { Replanner } from "../../replanner/replanner.js";
import { FieldBuilder } from "./fields.js";
import { LocalFieldBuilder } from "./local-field.js";
import { mergeInputs } from "./merge.js";
import { MissionSession } from "./mission.js";
import type { Answer, PlacedScan, PlanObserver } from "./observer.js";
import type { Change, Emit, EngineInput } from "./protocol.js";
import { bufferOf } from "./protocol.js";
import { Requests } from "./requests.js";
import { StandingRoute } from "./standing-route.js";

/** The node's half that holds the costmap and the searches: changes in, finished messages out. */
export class Engine {
  readonly replanner = new Replanner();
  readonly merge = mergeInputs;
  readonly #emit: Emit;
  readonly #observer: PlanObserver | undefined;
  readonly #fields: FieldBuilder;
  readonly #localField: LocalFieldBuilder;
  readonly #requests: Requests;
  /** Only a front end that sends goals has one. */
  #standing: StandingRoute | undefined;
  #mission: MissionSession | undefined;
  #timeNs = 0n;
  #scan: PlacedScan | undefined;
  #idleCount = 0;

  constructor(emit: Emit, observer?: PlanObserver) {
    this.#emit = emit;
    this.#observer = observer;
    this.#fields = new FieldBuilder(this.replanner, emit);
    this.#localField = new LocalFieldBuilder(this.replanner, emit);
    this.#requests = new Requests(this.replanner, emit, (answer, header) => {
      this.#localField.followPath(header, answer.result.path[0]);
      this.#show(answer);
    });
    this.replanner.on("warning", (text) => emit({ kind: "warning", text }));
  }

  accept(inputs: readonly EngineInput[]): void {
    const startMs = performance.now();
    const { replanner } = this;
    const { timeNs, pose } = inputs[inputs.length - 1];
    this.#timeNs = timeNs;
    for (const input of inputs) {
      if (this.#acceptAside(input)) continue;
      replanner.costmap.setTime(Number(input.timeNs) / 1e9);
      this.#apply(input.change);
      this.#standing?.notice(input, startMs);
    }
    if (this.#standing?.isAnswered) return;
    if (pose) replanner.setPose(pose);
    else replanner.clearPose();
    if (this.#standing) this.#standing.addTime(performance.now() - startMs);
    else {
      replanner.prepareCostmap();
      replanner.costmap.update();
    }
  }

  /** The robot's path. False if it yielded unfinished. */
  work(shouldYield: () => boolean): boolean {
    const header = this.#header();
    return (this.#standing?.advance(header, shouldYield) ?? true) && this.#requests.answer(true, header, shouldYield);
  }

  /** What can wait. False if it yielded unfinished. */
  idle(shouldYield: () => boolean): boolean {
    const header = this.#header();
    const jobs = [
      () => this.#mission?.advance(shouldYield) ?? true,
      () => this.#requests.answer(false, header, shouldYield),
      () => this.#fields.build(header, shouldYield),
    ];
    // Each is called even when time is up, and they take turns to go first, so that none can starve another.
    const first = this.#idleCount++ % jobs.length;
    return [...jobs.slice(first), ...jobs.slice(0, first)].map((job) => job()).every(Boolean);
  }

  /** Takes a change that has no bearing on the standing route. */
  #acceptAside({ change, sentMs }: EngineInput): boolean {
    if (change.kind === "fields") this.#fields.request(change.wanted);
    else if (change.kind === "local-field") this.#localField.setWanted(change.isWanted);
    else if (change.kind === "request") this.#requests.add(change.request, sentMs);
    else if (change.kind === "cancel") this.#requests.cancel(change);
    else if (change.kind === "mission") this.#mission = new MissionSession(change, this.replanner, this.#emit);
    else if (change.kind === "mission-event") this.#mission?.handle(change);
    else if (change.kind === "arrived") this.#mission?.arriveAt(change.goal);
    else if (change.kind === "watch-costs") watchCosts(this.replanner.costmap, this.#emit);
    else return false;
    return true;
  }

  #apply(change: Change): void {
    const { replanner } = this;
    try {
      if (change.kind === "settings") this.#configure(change.settings);
      else if (change.kind === "map") replanner.setMap(change.grid);
      else if (change.kind === "patch") replanner.applyPatch(change.patch);
      else if (change.kind === "keepout") replanner.setKeepoutMask(change.grid, change.name);
      else if (change.kind === "clear") replanner.costmap.clearObstacles(change.region);
      else if (change.kind === "reading") this.#sense(change);
      else if (change.kind === "goals") {
        replanner.setWaypoints(change.goals);
        this.#fields.markChanged();
        this.#standing ??= new StandingRoute(replanner, this.#emit, this.#localField, (answer) => this.#show(answer));
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const what = change.kind === "reading" ? `a reading of ${change.sensor}` : `the ${change.kind} input`;
      this.#emit({ kind: "warning", text: `Ignored ${what}. ${error.message}` });
    }
  }

  #configure(settings: Settings): void {
    const { replanner } = this;
    replanner.configure(settings);
    this.#fields.markChanged();
    if (settings.extent.kind !== "fixed" || replanner.costmap.hasMap) return;
    const { width, height, origin: position } = settings.extent;
    const info = { width, height, resolution: settings.costmap.scanGridMetresPerCell, origin: { position } };
    replanner.setMap({ info, data: new Int8Array(width * height).fill(-1) });
  }

  #sense({ reading, sensorToMap, options }: Change & { kind: "reading" }): void {
    const { costmap, settings } = this.replanner;
    if (!costmap.hasMap && settings.extent.kind === "map" && settings.extent.isRequired) return;
    if ("cloud" in reading) costmap.applyCloud(reading.cloud, sensorToMap, options);
    else {
      costmap.applyScan(reading.scan, sensorToMap, options);
      this.#scan = { scan: reading.scan, sensorToMap };
    }
  }

  #show(answer: Answer): void {
    const { replanner } = this;
    this.#fields.followRoute(answer.result.goalOffset);
    const missionSteps = this.#mission?.steps;
    this.#observer?.onPlan({ ...answer, replanner, timeNs: this.#timeNs, scan: this.#scan, missionSteps });
  }

  #header(): MessageHeader {
    return headerOf(frameName(this.replanner.parameters.global_frame), this.#timeNs);
  }
}

/** Tells the node what it needs to keep a copy of the costs. */
function watchCosts(costmap: Costmap, emit: Emit): void {
  const send = (changes: CostChanges): void => {
    const all = costmap.costs;
    if (changes.kind !== "cells") {
      const { width, height, metresPerCell, origin } = costmap.geometry as GridGeometry;
      const costs = all.slice();
      emit({ kind: "grid", shape: { width, height, metresPerCell, origin }, costs }, bufferOf(costs));
      return;
    }
    const changed: number[] = [];
    changes.forEach((cell) => {
      changed.push(cell);
    });
    const cells = new Int32Array(changed);
    const costs = new Uint8Array(changed.map((cell) => all[cell]));
    emit({ kind: "cells", cells, costs }, [cells.buffer, costs.buffer]);
  };
  costmap.update();
  if (costmap.geometry) send({ kind: "everything" });
  costmap.subscribe(send);
}
