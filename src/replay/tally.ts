import { createHash } from "node:crypto";
import type { Point } from "../geometry/types.js";
import type { Replan } from "./replan.js";
import type { Blockage, Totals } from "./result.js";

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
