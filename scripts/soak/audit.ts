import type { Point } from "../../src/geometry/types.js";
import { areFree, type Floor, type Patch } from "./floor.js";

/** A map as the node may have had it: from these cells on, through each patch sent since. */
interface Timeline {
  readonly floor: Floor;
  readonly cells: Int8Array;
  readonly patches: Patch[];
  /** The round in which a later map was known to be in use. */
  replacedInRound?: number;
}

/**
 * Checks that every path is clear on a map that it can have been planned on. A path does not say which that was, so it
 * must be clear on one of the states since the last that the node is known to have reached.
 */
export class Audit {
  checkedCount = 0;
  blockedCount = 0;
  #timelines: Timeline[] = [];
  #round = 0;
  /** How many patches of each timeline were sent before this round. */
  #earlierCounts = new Map<Timeline, number>();

  sentMap(floor: Floor): void {
    this.#timelines.push({ floor, cells: floor.cells.slice(), patches: [] });
  }

  /** A patch can overtake its map, and so meet an earlier one. */
  sentPatch(patch: Patch): void {
    for (const { patches } of this.#timelines) patches.push(patch);
  }

  /** Checks the paths of a round, at whose end the node was known to have everything. */
  endRound(paths: readonly (readonly Point[])[]): void {
    for (const path of paths) {
      if (path.length === 0) continue;
      this.checkedCount++;
      if (!this.#timelines.toReversed().some((timeline) => wasEverClear(timeline, path))) this.blockedCount++;
    }
    // Paths planned in this round may still be on their way, so its states serve for one more.
    for (const timeline of this.#timelines.slice(0, -1)) timeline.replacedInRound ??= this.#round;
    this.#timelines = this.#timelines.filter(({ replacedInRound = Infinity }) => replacedInRound >= this.#round);
    for (const timeline of this.#timelines) {
      const { floor, cells, patches } = timeline;
      for (const patch of patches.splice(0, this.#earlierCounts.get(timeline) ?? 0)) floor.apply(patch, cells);
    }
    this.#earlierCounts = new Map(this.#timelines.map((timeline) => [timeline, timeline.patches.length]));
    this.#round++;
  }
}

function wasEverClear({ floor, cells: first, patches }: Timeline, path: readonly Point[]): boolean {
  const near = floor.cellsNear(path);
  const cells = first.slice();
  if (areFree(near, cells)) return true;
  return patches.some((patch) => {
    floor.apply(patch, cells);
    return areFree(near, cells);
  });
}
