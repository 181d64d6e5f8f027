import { along, distanceBetween } from "../geometry/segments.js";
import type { Point } from "../geometry/types.js";
import type { Walk } from "./scenario.js";

export const PERSON_RADIUS_METRES = 0.22;

export class Person {
  readonly #walk: Walk;
  #fraction = 0;
  #direction = 1;

  constructor(walk: Walk) {
    this.#walk = walk;
  }

  get position(): Point {
    return along(this.#walk.from, this.#walk.to, this.#fraction);
  }

  /** Turns round at either end, and where the next step is not allowed. */
  advance(seconds: number, mayStep: (from: Point, to: Point) => boolean): void {
    const { from, to, metresPerSecond } = this.#walk;
    const next = this.#fraction + (this.#direction * metresPerSecond * seconds) / distanceBetween(from, to);
    if (next >= 0 && next <= 1 && mayStep(this.position, along(from, to, next))) this.#fraction = next;
    else this.#direction = -this.#direction;
  }
}
