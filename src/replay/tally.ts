import { createHash } from "node:crypto";
import type { Point } from "../costmap/types.js";
import type { PlanStatus } from "../replanner/types.js";
import type { Replan } from "./replan.js";

/** A time with no path, after the node had all its inputs. */
export interface Blockage {
  readonly fromSeconds: number;
  /** The end of the replay, if no path came again. */
  readonly toSeconds: number;
  /** As it began. */
  readonly status: PlanStatus;
  readonly reason: string;
  /** Where the robot was last seen. */
  readonly place?: Point;
}

export interface Totals {
  /** Answers for which the node had every input. */
  readonly replans: number;
  /** Those of them that had a path. */
  readonly found: number;
  /** Paths that took a different route from the last. */
  readonly switches: number;
  readonly blockages: readonly Blockage[];
  /** The wall time of a replan: the only thing here that differs between runs. */
  readonly latencyMs: { readonly mean: number; readonly median: number; readonly p99: number; readonly max: number };
  /** Of the status and path of every replan. */
  readonly digest: string;
}

/** Sums up the answers as they go by. */
export class Tally {
  found = 0;
  last: Replan | undefined;
  #switches = 0;
  #place: Point | undefined;
  #blocked: Omit<Blockage, "toSeconds"> | undefined;
  readonly #blockages: Blockage[] = [];
  readonly #latenciesMs: number[] = [];
  readonly #hash = createHash("sha256");

  add(replan: Replan, planMs: number): void {
    const { status, reason, seconds, path, pose } = replan;
    this.last = replan;
    if (pose) this.#place = { x: pose.x, y: pose.y };
    if (status !== "waiting") {
      this.#latenciesMs.push(planMs);
      const numbers = new Float64Array(3 * path.length);
      for (let index = 0; index < path.length; index++) {
        numbers[3 * index] = path[index].x;
        numbers[3 * index + 1] = path[index].y;
        numbers[3 * index + 2] = path[index].yaw;
      }
      this.#hash.update(`${status} ${path.length}`).update(numbers);
    }
    if (status === "found") {
      this.found++;
      if (replan.switched) this.#switches++;
      this.#endBlockage(seconds);
    } else if (this.#latenciesMs.length > 0)
      this.#blocked ??= { fromSeconds: seconds, status, reason, place: this.#place };
  }

  finish(endSeconds: number): Totals {
    this.#endBlockage(endSeconds);
    const sorted = Float64Array.from(this.#latenciesMs).sort();
    const inMs = (value = 0): number => Number(value.toFixed(3));
    const quantile = (share: number): number => inMs(sorted[Math.ceil(share * sorted.length) - 1]);
    const mean = inMs(sorted.reduce((sum, ms) => sum + ms / sorted.length, 0));
    return {
      replans: sorted.length,
      found: this.found,
      switches: this.#switches,
      blockages: this.#blockages,
      latencyMs: { mean, median: quantile(0.5), p99: quantile(0.99), max: quantile(1) },
      digest: this.#hash.digest("hex").slice(0, 16),
    };
  }

  #endBlockage(toSeconds: number): void {
    if (this.#blocked) this.#blockages.push({ ...this.#blocked, toSeconds });
    this.#blocked = undefined;
  }
}
