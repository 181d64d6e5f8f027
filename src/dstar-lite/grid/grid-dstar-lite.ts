import type { GridSearch, MetaGrid, Sampling, Square, Vector } from "../../common/grid-search.js";
import { overlapOf } from "../../common/overlap.js";
import { TouchedSquares } from "../../common/touched-squares.js";
import type { Work } from "../../common/work.js";
import { PriorityQueue } from "../../search/priority-queue.js";
import { MOVE_COLUMNS, MOVE_ROWS, OctileGraph, octileDistance } from "./octile-graph.js";

/** A repair starts again once it has raised this share of the states that a fresh search would expand. */
const RESTART_SHARE = 0.25;
const MIN_RAISES_BEFORE_RESTART = 500;
/** The octile distance of a straight line is at most this many times its length. */
const MOST_OCTILE_PER_CELL = 1.083;

/** The optimised D* Lite on an 8-connected grid, in typed arrays. */
export class GridDStarLite implements GridSearch {
  #grid: MetaGrid;
  #graph: OctileGraph;
  #g: Float64Array;
  #rhs: Float64Array;
  #queue: PriorityQueue;
  #touched: TouchedSquares;
  #flagged: number[] = [];
  readonly #start: Vector = { x: 0, y: 0 };
  readonly #goal: Vector = { x: 0, y: 0 };
  #km = 0;
  /** The span of states expanded since the last reset, which bounds what the next must clear. */
  #firstExpanded = 0;
  #lastExpanded: number;
  /** What the last search from nothing took, and the cost that it found at the start. */
  #fresh = { expansions: 0, cost: Infinity };
  #raisesLeft = Infinity;

  constructor(grid: MetaGrid) {
    this.#grid = grid;
    this.#graph = new OctileGraph(grid);
    const states = this.#graph.metas.length;
    this.#g = new Float64Array(states);
    this.#rhs = new Float64Array(states);
    this.#queue = new PriorityQueue(states);
    this.#touched = new TouchedSquares(grid, 3);
    this.#lastExpanded = states;
  }

  get memoryBytes(): number {
    return this.#g.byteLength + this.#rhs.byteLength + this.#graph.metas.byteLength + this.#queue.memoryBytes;
  }

  reset(goalColumn: number, goalRow: number): void {
    const reach = this.#graph.stride + 2;
    for (const values of [this.#g, this.#rhs]) {
      values.fill(Infinity, Math.max(0, this.#firstExpanded - reach), this.#lastExpanded + reach);
    }
    this.#queue.clear();
    this.#flagged = [];
    const goal = this.#graph.stateOf(goalColumn, goalRow);
    this.#goal.x = goalColumn;
    this.#goal.y = goalRow;
    this.#km = 0;
    this.#firstExpanded = goal;
    this.#lastExpanded = goal;
    this.#fresh = { expansions: 0, cost: Infinity };
    this.#raisesLeft = Infinity;
    this.#rhs[goal] = 0;
    this.#requeue(goal);
  }

  setMeta(column: number, row: number, count: number): void {
    const { width, metas } = this.#grid;
    for (let each = column; each < column + count; each++) this.#setCell(each, row, metas[row * width + each]);
  }

  /** One cell ends 16 directed edges, and is the corner that 8 more would cut. */
  #setCell(column: number, row: number, meta: number): void {
    const graph = this.#graph;
    const { offsets, metas } = graph;
    const state = graph.stateOf(column, row);
    if (meta === metas[state]) return;
    const changesCorners = graph.blocks(meta) !== graph.blocks(metas[state]);
    metas[state] = meta;
    for (let move = 0; move < 8; move++) {
      const neighbour = state + offsets[move];
      this.flagChanged(state, neighbour);
      this.flagChanged(neighbour, state);
      if (!changesCorners || (move & 1) === 1) continue;
      const diagonal = state + offsets[(move + 2) & 7];
      this.flagChanged(neighbour, diagonal);
      this.flagChanged(diagonal, neighbour);
    }
  }

  /**
   * Concerns one directed edge. Changes come in patches, where most of a state's edges change together, so its
   * successors are rescanned once, before the next search, and not once for each edge.
   */
  flagChanged(from: number, to: number): void {
    // That leaves out the goal, whose rhs is 0, and states already flagged, whose rhs is NaN.
    if (this.#g[to] === Infinity || !(this.#rhs[from] > 0)) return;
    this.#rhs[from] = NaN;
    this.#flagged.push(from);
  }

  moveTo(grid: MetaGrid, columns: number, rows: number): void {
    this.#rescanFlagged();
    const [old, graph] = [this.#graph, new OctileGraph(grid)];
    const { left, right, bottom, top } = overlapOf(this.#grid, grid, columns, rows);
    [this.#g, this.#rhs] = [this.#g, this.#rhs].map((values) => {
      const moved = new Float64Array(graph.metas.length).fill(Infinity);
      for (let row = bottom; row < top; row++) {
        const first = old.stateOf(left - columns, row - rows);
        moved.set(values.subarray(first, first + right - left), graph.stateOf(left, row));
      }
      return moved;
    });
    const queue = new PriorityQueue(graph.metas.length);
    for (const { item, key, tieKey } of this.#queue.entries()) {
      const [column, row] = [(item % old.stride) - 1 + columns, Math.floor(item / old.stride) - 1 + rows];
      if (column >= left && column < right && row >= bottom && row < top) {
        queue.set(graph.stateOf(column, row), key, tieKey);
      }
    }
    [this.#grid, this.#graph, this.#queue, this.#touched] = [grid, graph, queue, new TouchedSquares(grid, 3)];
    [this.#firstExpanded, this.#lastExpanded] = [0, graph.metas.length];
    for (const cell of [this.#start, this.#goal]) [cell.x, cell.y] = [cell.x + columns, cell.y + rows];
    // Only the states on either side of the shared part's outline have gained or lost an edge.
    for (let row = Math.max(0, bottom - 1); row <= Math.min(grid.height - 1, top); row++) {
      const isInside = row > bottom && row < top - 1;
      for (let column = Math.max(0, left - 1); column <= Math.min(grid.width - 1, right); column++) {
        if (isInside && column > left) column = Math.max(column, right - 1);
        if (this.#rhs[graph.stateOf(column, row)] > 0) this.#rescan(graph.stateOf(column, row));
      }
    }
  }

  updateStart(column: number, row: number): void {
    this.#km += octileDistance(column - this.#start.x, row - this.#start.y);
    this.#start.x = column;
    this.#start.y = row;
  }

  settle(column: number, row: number, work: Work): void {
    this.#rescanFlagged();
    while (!this.#isSettled(column, row)) {
      if (work.mustStop()) return;
      this.#computeOne(work);
    }
    if (column === this.#start.x && row === this.#start.y) this.#allowRaises(this.valueAt(column, row));
  }

  settleAround(column: number, row: number, radiusCells: number, limit: number, work: Work): void {
    this.#rescanFlagged();
    const key = this.#keyOf(limit, column, row) + MOST_OCTILE_PER_CELL * radiusCells;
    while (this.#queue.topKey <= key && !work.mustStop()) this.#computeOne(work);
  }

  settleAll(work: Work): void {
    this.#rescanFlagged();
    while (this.#queue.topKey < Infinity && !work.mustStop()) this.#computeOne(work);
  }

  settledValueAt(column: number, row: number): number {
    return this.#isSettled(column, row) ? this.valueAt(column, row) : NaN;
  }

  #isSettled(column: number, row: number): boolean {
    const state = this.#graph.stateOf(column, row);
    const g = this.#g[state];
    if (g !== this.#rhs[state] || this.#flagged.length > 0) return false;
    const key = this.#keyOf(g, column, row);
    const queue = this.#queue;
    return queue.topKey > key || (queue.topKey === key && queue.topTieKey >= g);
  }

  valueAt(column: number, row: number): number {
    return this.#g[this.#graph.stateOf(column, row)];
  }

  /** Where two neighbouring moves are equally good, the true direction lies between them. */
  gradientAt(column: number, row: number, gradient: Vector): void {
    const best = this.#bestMoves(this.#graph.stateOf(column, row));
    gradient.x = 0;
    gradient.y = 0;
    if (best === 0) return;
    const move = 31 - Math.clz32(best);
    const leaning = ((best >> ((move + 1) & 7)) & 1) - ((best >> ((move + 7) & 7)) & 1);
    const angle = ((move + leaning / 2) * Math.PI) / 4;
    const weight = this.#grid.weights[this.#grid.metas[row * this.#grid.width + column]];
    gradient.x = -weight * Math.cos(angle);
    gradient.y = -weight * Math.sin(angle);
  }

  valuesAround(): undefined {
    return undefined;
  }

  /** Of equally good moves, takes the one nearest the straight line from start to goal. */
  stepDown(cell: Vector): void {
    const best = this.#bestMoves(this.#graph.stateOf(cell.x, cell.y));
    const start = this.#start;
    let chosen = 0;
    let leastStray = Infinity;
    for (let move = 0; move < 8; move++) {
      if (((best >> move) & 1) === 0) continue;
      const dx = cell.x + MOVE_COLUMNS[move] - start.x;
      const dy = cell.y + MOVE_ROWS[move] - start.y;
      const stray = Math.abs(dx * (this.#goal.y - start.y) - dy * (this.#goal.x - start.x));
      if (stray < leastStray) {
        chosen = move;
        leastStray = stray;
      }
    }
    cell.x += MOVE_COLUMNS[chosen];
    cell.y += MOVE_ROWS[chosen];
  }

  sample({ columns, rows, strideCells, scale, values, gradientX, gradientY, ...first }: Sampling): void {
    const { width, height, metas, weights } = this.#grid;
    const gradient: Vector = { x: 0, y: 0 };
    for (let at = 0, row = first.row; at < columns * rows; row += strideCells) {
      for (let column = first.column, end = at + columns; at < end; at++, column += strideCells) {
        const isOnGrid = column >= 0 && row >= 0 && column < width && row < height;
        if (!isOnGrid || weights[metas[row * width + column]] === Infinity) values[at] = Infinity;
        else values[at] = scale * this.settledValueAt(column, row);
        if (gradientX === undefined || gradientY === undefined || !(values[at] < Infinity)) continue;
        this.gradientAt(column, row, gradient);
        gradientX[at] = gradient.x;
        gradientY[at] = gradient.y;
      }
    }
  }

  takeTouched(): Square[] {
    return this.#touched.take();
  }

  /** One bit for each move that starts a cheapest route. */
  #bestMoves(state: number): number {
    const graph = this.#graph;
    const g = this.#g;
    let moves = 0;
    for (let move = 0; move < 8; move++) {
      if (graph.cost(state, move) + g[state + graph.offsets[move]] === g[state]) moves |= 1 << move;
    }
    return moves;
  }

  #computeOne(work: Work): void {
    const graph = this.#graph;
    const { offsets, stride } = graph;
    const queue = this.#queue;
    const state = queue.top;
    const row = ((state / stride) | 0) - 1;
    const column = state - graph.stateOf(0, row);
    const g = this.#g[state];
    const rhs = this.#rhs[state];
    const value = Math.min(g, rhs);
    const key = this.#keyOf(value, column, row);
    if (queue.topKey < key) {
      queue.set(state, key, value);
      return;
    }
    work.expansions++;
    this.#touched.add(column, row);
    if (g > rhs) {
      this.#g[state] = rhs;
      queue.delete(state);
      for (let move = 0; move < 8; move++) {
        // No edge costs less than 1, which settles most neighbours without pricing the edge.
        const neighbour = state + offsets[move];
        if (this.#rhs[neighbour] > rhs + 1) this.#offer(neighbour, graph.cost(state, move) + rhs);
      }
      if (state < this.#firstExpanded) this.#firstExpanded = state;
      if (state > this.#lastExpanded) this.#lastExpanded = state;
      if (this.#fresh.cost === Infinity) this.#fresh.expansions++;
    } else if (--this.#raisesLeft > 0) {
      this.#g[state] = Infinity;
      for (let move = 0; move < 8; move++) this.#withdraw(state + offsets[move], graph.cost(state, move) + g);
      this.#requeue(state);
    } else {
      this.reset(this.#goal.x, this.#goal.y);
    }
  }

  /** The area that a fresh search covers shrinks with the square of the cost left. */
  #allowRaises(startCost: number): void {
    if (this.#fresh.cost === Infinity) this.#fresh.cost = startCost;
    const nearness = startCost < this.#fresh.cost ? (startCost / this.#fresh.cost) ** 2 : 1;
    this.#raisesLeft = Math.max(MIN_RAISES_BEFORE_RESTART, RESTART_SHARE * nearness * this.#fresh.expansions);
  }

  /** A route from this state has become cheaper. */
  #offer(state: number, cost: number): void {
    if (cost >= this.#rhs[state]) return;
    this.#rhs[state] = cost;
    this.#requeue(state);
  }

  /** A route from this state has become dearer, which matters only if it was the best. */
  #withdraw(state: number, oldCost: number): void {
    if (oldCost === this.#rhs[state] && oldCost < Infinity) this.#rescan(state);
  }

  #rescanFlagged(): void {
    for (let state = this.#flagged.pop(); state !== undefined; state = this.#flagged.pop()) this.#rescan(state);
  }

  #rescan(state: number): void {
    const graph = this.#graph;
    let best = Infinity;
    // A blocked state has no edges, and may lie on the rim, where it has no neighbours either.
    for (let move = graph.blocks(graph.metas[state]) ? 8 : 0; move < 8; move++) {
      const g = this.#g[state + graph.offsets[move]];
      if (g < best) best = Math.min(best, g + graph.cost(state, move));
    }
    this.#rhs[state] = best;
    this.#requeue(state);
  }

  #requeue(state: number): void {
    const g = this.#g[state];
    const rhs = this.#rhs[state];
    if (g === rhs) {
      this.#queue.delete(state);
      return;
    }
    const row = ((state / this.#graph.stride) | 0) - 1;
    const value = g < rhs ? g : rhs;
    this.#queue.set(state, this.#keyOf(value, state - this.#graph.stateOf(0, row), row), value);
  }

  #keyOf(value: number, column: number, row: number): number {
    return value + octileDistance(column - this.#start.x, row - this.#start.y) + this.#km;
  }
}
