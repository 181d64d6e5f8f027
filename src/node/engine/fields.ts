import type { MessageHeader } from "../../messages/types.js";
import { writeGrid } from "../../messages/write.js";
import type { Replanner } from "../../replanner/replanner.js";
import type { RoutePlanner } from "../../replanner/route-planner.js";
import type { FieldSamples } from "../../replanner/types.js";
import { emptyGrid, fieldMessage, gradientMessage, potentialMessage } from "./field-messages.js";
import type { Emit, FieldName } from "./protocol.js";
import { bufferOf, FIELD_NAMES } from "./protocol.js";

const MAX_SAMPLES = 250_000;
const MAX_ARROWS = 2500;
/** An unchanged field is sent again at every so many requests, for a volatile subscriber that joins another. */
const REPEAT_EVERY = 5;

const WRITERS = { costmap: emptyGrid, potential: potentialMessage, gradient: gradientMessage, field: fieldMessage };

/** Builds the fields that have subscribers, in the time that planning leaves over. */
export class FieldBuilder {
  readonly #replanner: Replanner;
  readonly #emit: Emit;
  /** For each field with subscribers, how many more requests it may skip. */
  readonly #skips = new Map<FieldName, number>();
  readonly #due = new Set<FieldName>();
  #isOverdue = false;
  #shown: { route?: RoutePlanner; end?: string } = {};

  constructor(replanner: Replanner, emit: Emit) {
    this.#replanner = replanner;
    this.#emit = emit;
    replanner.costmap.subscribe(() => this.markChanged());
  }

  /** The costs, the goal or the parameters have changed. */
  markChanged(): void {
    for (const name of this.#skips.keys()) this.#skips.set(name, 0);
  }

  /** After each of the robot's paths, which may be on another search or end elsewhere. */
  followRoute(goalOffset: number): void {
    const { route } = this.#replanner;
    const end = `${route.goal?.x} ${route.goal?.y} ${goalOffset}`;
    if (route !== this.#shown.route || end !== this.#shown.end) this.markChanged();
    this.#shown = { route, end };
  }

  request(wanted: readonly FieldName[]): void {
    this.#isOverdue = this.#due.size > 0;
    for (const name of FIELD_NAMES) {
      const skips = this.#skips.get(name);
      if (!wanted.includes(name)) {
        // One last, empty message, or the next subscriber would be handed a stale latched one.
        if (this.#skips.delete(name)) this.#due.add(name);
      } else if (skips) this.#skips.set(name, skips - 1);
      else {
        this.#skips.set(name, 0);
        this.#due.add(name);
      }
    }
  }

  /** False if it yielded. A field that cannot be finished within one period goes out with only its settled part. */
  build(header: MessageHeader, shouldYield: () => boolean): boolean {
    for (const name of this.#due) {
      const isWanted = this.#skips.has(name);
      const isSettled = !isWanted || name === "costmap" || this.#settle(shouldYield);
      if (!isSettled && !this.#isOverdue) return false;
      const cdr = isWanted ? this.#write(name, header) : WRITERS[name](header, undefined);
      this.#emit({ kind: "field", name, cdr }, bufferOf(cdr));
      this.#due.delete(name);
      if (isWanted && isSettled) this.#skips.set(name, REPEAT_EVERY - 1);
      if (this.#due.size > 0 && shouldYield()) return false;
    }
    return true;
  }

  #settle(shouldYield: () => boolean): boolean {
    const { route } = this.#replanner;
    const isSettled = route.settleField({ shouldYield });
    // An observer asks what the next repair touches, and this work is no part of it.
    route.takeTouched();
    return isSettled;
  }

  #write(name: FieldName, header: MessageHeader): Uint8Array {
    const { costmap } = this.#replanner;
    if (name === "costmap" && costmap.geometry) return writeGrid(header, costmap.toOccupancyGrid());
    return WRITERS[name](header, this.#sample(name));
  }

  #sample(name: FieldName): FieldSamples | undefined {
    const { costmap, route, parameters } = this.#replanner;
    if (!costmap.geometry) return undefined;
    const { width, height } = costmap.geometry;
    const strideFor = (samples: number): number => {
      let stride = Math.ceil(Math.sqrt((width * height) / samples));
      while (Math.ceil(width / stride) * Math.ceil(height / stride) > samples) stride++;
      return stride;
    };
    const stride = parameters.field_stride || strideFor(MAX_SAMPLES);
    const strideCells = name === "gradient" ? Math.max(stride, strideFor(MAX_ARROWS)) : stride;
    return route.sampleField({ strideCells, withGradient: name !== "potential" });
  }
}
