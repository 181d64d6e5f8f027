import { LETHAL_COST } from "../costmap/costs.js";
import type { CellChanges } from "../costmap/types.js";
import type { CellBox } from "../geometry/types.js";
import type { Floor } from "./floor.js";
import type { Step } from "./steps.js";

/** Beyond this many, boxes are merged. */
const MAX_BOXES = 8;

/** What has happened to a floor's costmap that its path has not yet been held against. */
export class Changes {
  /** Of updates, so that a search can tell whether any came while it ran. */
  count = 0;
  /** The blocks of cells that stopped a move of the last whole search. Until one opens, it would go no better. */
  hits = new Set<number>();
  hitHasOpened = false;
  /** Whether the path's cost may have moved away from the field's. */
  mayHaveDrifted = false;
  readonly #floor: Floor;
  #changed: CellBox[] = [];
  #freed: CellBox[] = [];

  constructor(floor: Floor) {
    this.#floor = floor;
  }

  /** `box` holds the cells. With none, they may be anywhere. */
  note(changes: CellChanges, box = this.#wholeGrid): void {
    const { forbids, sweep, costmap } = this.#floor;
    const { metas, width } = costmap;
    let hasFreed = false;
    let hasFallen = false;
    changes.forEach((cell, previous) => {
      const cost = metas[cell];
      if (cost < previous || previous === LETHAL_COST) hasFallen = true;
      if (forbids[cost] === forbids[previous]) return;
      const block = sweep.cells.blockOf(cell % width, Math.floor(cell / width));
      sweep.cells.forget(block);
      if (forbids[cost] === 1) return;
      hasFreed = true;
      this.hitHasOpened ||= this.hits.has(block);
    });
    this.count++;
    this.mayHaveDrifted ||= hasFallen;
    addBox(this.#changed, box);
    if (hasFreed) addBox(this.#freed, box);
  }

  /** For a path that was made on another costmap. */
  noteEverything(): void {
    this.#changed = [this.#wholeGrid];
    this.#freed = [this.#wholeGrid];
    this.mayHaveDrifted = true;
  }

  /** A whole search begins, and will see the costmap as it is. Returns the set in which to collect its hits. */
  noteSearch(): Set<number> {
    this.hits = new Set();
    this.hitHasOpened = this.mayHaveDrifted = false;
    this.#freed = [];
    return this.hits;
  }

  /** Prices the steps near to what has changed since the last call. */
  reprice(steps: readonly Step[]): void {
    const boxes = this.#changed;
    if (boxes.length === 0) return;
    for (const step of steps) {
      if (!this.#isNear(step, boxes)) continue;
      const cost = this.#floor.costOf(step);
      this.mayHaveDrifted ||= cost > step.cost + 1e-6;
      step.cost = cost;
    }
    this.#changed = [];
  }

  /** A test of whether a step is near to what has been freed since the last call. Undefined if nothing has been. */
  takeFreed(): ((step: Step) => boolean) | undefined {
    const boxes = this.#freed.splice(0);
    return boxes.length === 0 ? undefined : (step) => this.#isNear(step, boxes);
  }

  get #wholeGrid(): CellBox {
    const { width, height } = this.#floor.costmap;
    return { column: 0, row: 0, width, height };
  }

  #isNear({ from }: Step, boxes: readonly CellBox[]): boolean {
    const { reach, stride } = this.#floor.vehicle;
    const margin = reach + 2 * stride + this.#floor.berth;
    return boxes.some(
      ({ column, row, width, height }) =>
        from.x > column - margin &&
        from.x < column + width + margin &&
        from.y > row - margin &&
        from.y < row + height + margin,
    );
  }
}

function addBox(boxes: CellBox[], box: CellBox): void {
  const other = boxes.length < MAX_BOXES ? box : (boxes.pop() as CellBox);
  const column = Math.min(box.column, other.column);
  const row = Math.min(box.row, other.row);
  const width = Math.max(box.column + box.width, other.column + other.width) - column;
  const height = Math.max(box.row + box.height, other.row + other.height) - row;
  boxes.push({ column, row, width, height });
}
