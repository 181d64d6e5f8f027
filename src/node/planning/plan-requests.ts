import type { MessageHeader } from "../../messages/types.js";
import { writePath } from "../../messages/write.js";
import type { Replanner } from "../../replanner/replanner.js";
import { RoutePlanner } from "../../replanner/route-planner.js";
import type { Emit } from "../host/engine.js";
import { bufferOf, type PlanningOutput, type PlanRequest } from "./protocol.js";

/** Answers `make_plan`, one request at a time, with a search of its own that leaves the robot's alone. */
export class PlanRequests {
  readonly #replanner: Replanner;
  readonly #emit: Emit<PlanningOutput>;
  readonly #waiting = new Map<number, { request: PlanRequest; planner?: RoutePlanner }>();

  constructor(replanner: Replanner, emit: Emit<PlanningOutput>) {
    this.#replanner = replanner;
    this.#emit = emit;
  }

  add(request: PlanRequest): void {
    this.#waiting.set(request.id, { request });
  }

  forget(id: number): void {
    this.#waiting.get(id)?.planner?.dispose();
    this.#waiting.delete(id);
  }

  /** False if it yielded. */
  answer(header: MessageHeader, shouldYield: () => boolean): boolean {
    const { costmap, parameters } = this.#replanner;
    for (const [id, entry] of this.#waiting) {
      const { start, goal, toleranceMetres } = entry.request;
      costmap.include(start);
      costmap.include(goal);
      entry.planner ??= new RoutePlanner(costmap, { ...parameters, tolerance: toleranceMetres });
      entry.planner.setGoal(goal);
      const result = entry.planner.plan(start, { shouldYield });
      if (result.status === "timeout") return false;
      const path = writePath(header, result.path);
      this.#emit({ kind: "answer", id, path, reason: result.reason }, bufferOf(path));
      this.forget(id);
      if (this.#waiting.size > 0 && shouldYield()) return false;
    }
    return true;
  }
}
