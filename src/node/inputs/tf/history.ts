import { interpolate } from "../../../geometry/rigid.js";
import type { Transform } from "../../../geometry/types.js";

/** As tf2 keeps. */
export const HISTORY_SECONDS = 10;
const MAX_SAMPLES = 20_000;
/** Old samples are dropped this many at a time, since each drop moves all the others. */
const DROP_COUNT = 64;

/** The recent samples of one moving transform, in order of their stamps. It is never empty. */
export class History {
  readonly #stamps: number[];
  readonly #transforms: Transform[];

  constructor(stampSeconds: number, transform: Transform) {
    this.#stamps = [stampSeconds];
    this.#transforms = [transform];
  }

  get newestSeconds(): number {
    return this.#stamps[this.#stamps.length - 1];
  }

  /** A sample replaces one of the same stamp. */
  insert(stampSeconds: number, transform: Transform): void {
    const stamps = this.#stamps;
    const index = this.#firstFrom(stampSeconds);
    const replaced = stamps[index] === stampSeconds ? 1 : 0;
    stamps.splice(index, replaced, stampSeconds);
    this.#transforms.splice(index, replaced, transform);
    if (stamps[DROP_COUNT] < this.newestSeconds - HISTORY_SECONDS || stamps.length > MAX_SAMPLES) {
      stamps.splice(0, DROP_COUNT);
      this.#transforms.splice(0, DROP_COUNT);
    }
  }

  /** How far a time lies outside the samples, or 0. */
  gapSeconds(atSeconds: number): number {
    return Math.max(0, this.#stamps[0] - atSeconds, atSeconds - this.newestSeconds);
  }

  /** Outside the samples, the nearest one. */
  at(atSeconds: number): Transform {
    const stamps = this.#stamps;
    const transforms = this.#transforms;
    const after = this.#firstFrom(atSeconds);
    if (after === stamps.length) return transforms[after - 1];
    if (after === 0 || stamps[after] === atSeconds) return transforms[after];
    const share = (atSeconds - stamps[after - 1]) / (stamps[after] - stamps[after - 1]);
    return interpolate(transforms[after - 1], transforms[after], share);
  }

  /** Nearly every time asked for is near the newest, so this looks from that end. */
  #firstFrom(seconds: number): number {
    return this.#stamps.findLastIndex((stamp) => stamp < seconds) + 1;
  }
}
