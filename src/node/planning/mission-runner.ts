import type { Point } from "../../geometry/types.js";
import type { Replanner } from "../../replanner/replanner.js";
import type { Emit } from "../host/engine.js";
import { MissionSession } from "../mission/session.js";
import type { Change, PlanningOutput } from "./protocol.js";

/** Runs a mission's session in the time that planning leaves over. */
export class MissionRunner {
  /** The remaining steps, in words. */
  steps: readonly string[] | undefined;
  readonly #session: MissionSession;
  readonly #emit: Emit<PlanningOutput>;
  #lastEventId = 0;

  constructor({ mission, progress }: Change & { kind: "mission" }, replanner: Replanner, emit: Emit<PlanningOutput>) {
    this.#session = new MissionSession(mission, replanner, progress);
    this.#emit = emit;
  }

  handle({ event, id }: Change & { kind: "mission-event" }): void {
    this.#session.handle(event);
    this.#lastEventId = id;
  }

  /** False if it has more to do. */
  advance(robot: Point | undefined, shouldYield: () => boolean): boolean {
    const { report, pending } = this.#session.advance(robot, { shouldYield });
    if (report) {
      this.steps = report.steps;
      this.#emit({ kind: "mission", report, lastEventId: this.#lastEventId });
    }
    return !pending;
  }
}
