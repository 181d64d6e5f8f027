import { InputError } from "../common/input-error.js";
import { suggest } from "../common/suggest.js";
import { euclideanDistance, type XY } from "../search/distances.js";
import { requireCount, requireFinite, requireNonNegative, requirePositive } from "../search/require-number.js";
import { type CarrotOptions, type CarrotTrace, type Gradient, gradientAt, traceCarrot } from "./descent.js";
import { EStar } from "./estar.js";
import { alphaKernel, type Kernel, lsmKernel, nf1Kernel } from "./kernels.js";
import { LATTICES, type Lattice, type Neighbourhood } from "./lattice.js";
import type { EStarOptions } from "./options.js";

const KERNELS = { lsm: lsmKernel, alpha: alphaKernel, nf1: nf1Kernel };
/** A vertex is several objects here. The Replanner's grids are the ones for large maps. */
const MAX_CELLS = 4_000_000;
/** Two indices within ± this pack into one exact number. */
const MAX_INDEX = 2 ** 25;

export interface EStarGridOptions extends EStarOptions {
  /** "lsm" by default. */
  readonly kernel?: keyof typeof KERNELS | Kernel;
  readonly cellSize?: number;
  readonly neighbourhood?: Neighbourhood;
  /** A ten-thousandth of `cellSize` by default. With 0, repairs equal fresh plans. */
  readonly slack?: number;
}

/** The cells from (x, y), which is (0, 0) by default and may be negative. */
export interface CellRange extends Partial<XY> {
  readonly width: number;
  readonly height: number;
}

export interface RegionCell extends XY {
  /** From the region's centre. */
  readonly distance: number;
  /** Whether it is within a cell of the rim. */
  readonly border: boolean;
}

/** A cell's value is final unless it is "wavefront" or "downwind". */
export type CellStatus = "out-of-grid" | "goal" | "wavefront" | "obstacle" | "upwind" | "downwind";

function choose<T>(kind: string, choices: Readonly<Record<string, T>>, name: string): T {
  if (Object.hasOwn(choices, name)) return choices[name];
  throw new InputError(`Unknown ${kind} "${name}". ${suggest(name, Object.keys(choices))}`);
}

const isIndex = (index: number): boolean => Number.isInteger(index) && Math.abs(index) < MAX_INDEX;
const keyOf = ({ x, y }: XY): number => x * 2 * MAX_INDEX + y;

/** E* on a grid that can grow. On a square lattice, cell (x, y) is centred on (x, y) × `cellSize`. */
export class EStarGrid {
  readonly algorithm: EStar;
  readonly cellSize: number;
  /** @internal */
  readonly lattice: Lattice;
  readonly #slack: number;
  readonly #vertices = new Map<number, number>();
  readonly #cells: XY[] = [];

  constructor(options: EStarGridOptions & Partial<CellRange> = {}) {
    const { kernel = "lsm", cellSize = 1, neighbourhood = "four", slack = cellSize / 10_000 } = options;
    requirePositive("cellSize", cellSize);
    requireNonNegative("slack", slack);
    this.cellSize = cellSize;
    this.#slack = slack;
    this.lattice = choose("neighbourhood", LATTICES, neighbourhood);
    this.algorithm = new EStar(
      typeof kernel === "string" ? choose("kernel", KERNELS, kernel)(cellSize) : kernel,
      options,
    );
    if (this.algorithm.kernel.needsFourNeighbours && neighbourhood !== "four") {
      throw new InputError(`This kernel is wrong with ${neighbourhood} neighbours. Use "four", or "alpha" or "nf1".`);
    }
    this.addRange({ width: 0, height: 0, ...options });
  }

  /** Indexed by the algorithm's vertex. */
  readonly cells: readonly XY[] = this.#cells;

  /** The cell's vertex in `algorithm`. Undefined outside the grid. */
  vertexOf(cell: XY): number | undefined {
    return isIndex(cell.x) && isIndex(cell.y) ? this.#vertices.get(keyOf(cell)) : undefined;
  }

  /** Whether the cell is new. One that exists keeps its meta. */
  addCell({ x, y }: XY, meta?: number): boolean {
    if (!isIndex(x) || !isIndex(y)) {
      throw new InputError(`(${x}, ${y}) is not a cell. Give whole numbers within ±${MAX_INDEX}.`);
    }
    if (this.vertexOf({ x, y }) !== undefined) return false;
    const links = this.lattice.neighboursOf({ x, y }).flatMap((next) => {
      const vertex = this.vertexOf(next);
      return vertex === undefined ? [] : [{ vertex, axis: next.axis }];
    });
    this.#vertices.set(keyOf({ x, y }), this.algorithm.addVertex(links, meta));
    this.#cells.push({ x, y });
    return true;
  }

  /** How many cells are new. */
  addRange({ x = 0, y = 0, width, height }: CellRange, meta?: number): number {
    requireCount("width", width);
    requireCount("height", height);
    if (!(width * height <= MAX_CELLS)) {
      throw new InputError(`${width} × ${height} is over ${MAX_CELLS} cells. Use a Replanner for a grid that large.`);
    }
    const before = this.#cells.length;
    for (let i = 0; i < width * height; i++) this.addCell({ x: x + (i % width), y: y + Math.floor(i / width) }, meta);
    return this.#cells.length - before;
  }

  /** Infinite outside the grid. */
  value(cell: XY): number {
    const vertex = this.vertexOf(cell);
    return vertex === undefined ? Infinity : this.algorithm.values[vertex];
  }

  /** The kernel's obstacle meta outside the grid. */
  meta(cell: XY): number {
    const vertex = this.vertexOf(cell);
    return vertex === undefined ? this.algorithm.kernel.obstacleMeta : this.algorithm.metas[vertex];
  }

  isGoal(cell: XY): boolean {
    return this.algorithm.isGoal(this.vertexOf(cell) ?? -1);
  }

  /** This and the three edits after it return false outside the grid. */
  setMeta(cell: XY, meta: number): boolean {
    return this.#edit(cell, (vertex) => this.algorithm.setMeta(vertex, meta));
  }

  /** As `setMeta`, with no repair. */
  initMeta(cell: XY, meta: number): boolean {
    return this.#edit(cell, (vertex) => this.algorithm.initMeta(vertex, meta));
  }

  /** A goal ignores its meta. False outside the grid. */
  addGoal(cell: XY, value = 0): boolean {
    return this.#edit(cell, (vertex) => this.algorithm.addGoal(vertex, value));
  }

  /** The next step starts afresh. False outside the grid. */
  removeGoal(cell: XY): boolean {
    return this.#edit(cell, (vertex) => this.algorithm.removeGoal(vertex));
  }

  /** The cells whose centres are within `radius` of a position. If there are none, the nearest, at distance 0. */
  region(centre: XY, radius: number): RegionCell[] {
    requireFinite("The centre's x", centre.x);
    requireFinite("The centre's y", centre.y);
    requireNonNegative("radius", radius);
    const point = this.#inCells(centre);
    // Dividing by a cell size such as 0.1 must not round a cell on the rim out of the region.
    const reach = radius / this.cellSize + 1e-9;
    const distanceTo = (cell: XY): number => euclideanDistance(point, this.lattice.centreOf(cell));
    const nearest = this.lattice.nearestCell(point);
    if (distanceTo(nearest) > reach) {
      return this.vertexOf(nearest) === undefined ? [] : [{ ...nearest, distance: 0, border: true }];
    }
    return this.#cells
      .filter((cell) => distanceTo(cell) <= reach)
      .map((cell) => ({
        ...cell,
        distance: distanceTo(cell) * this.cellSize,
        border: distanceTo(cell) >= reach - 1 - 2e-9,
      }));
  }

  /** Makes goals of a region's cells that are not obstacles, each valued at its distance. Returns how many. */
  addGoalRegion(centre: XY, radius: number): number {
    const free = this.region(centre, radius).filter((cell) => !this.#isObstacle(cell));
    for (const cell of free) this.addGoal(cell, cell.distance);
    return free.length;
  }

  /** Undoes `addGoalRegion`. */
  removeGoalRegion(centre: XY, radius: number): void {
    for (const cell of this.region(centre, radius)) this.removeGoal(cell);
  }

  /** Whether `computeOne` has anything left to do. */
  haveWork(): boolean {
    return this.algorithm.haveWork();
  }

  /** Takes one cell from the queue. */
  computeOne(): void {
    this.algorithm.computeOne(this.#slack);
  }

  /** Works until the cell `until` is settled, or else until no work is left. False if `maxSteps` ran out first. */
  propagate({ until, maxSteps = Infinity }: { until?: XY; maxSteps?: number } = {}): boolean {
    requireCount("maxSteps", maxSteps);
    const isDone = (): boolean => (until === undefined ? !this.haveWork() : this.#isSettled(until));
    for (let step = 0; step < maxSteps && !isDone(); step++) this.computeOne();
    return isDone();
  }

  /** Whether the cell's value is final. `upwind` at `Infinity` is unreachable. */
  status(cell: XY): CellStatus {
    const vertex = this.vertexOf(cell);
    if (vertex === undefined) return "out-of-grid";
    const { algorithm } = this;
    if (algorithm.isGoal(vertex)) return algorithm.isSettled(vertex) ? "goal" : "wavefront";
    if (algorithm.queue.has(vertex)) return "wavefront";
    if (this.#isObstacle(cell)) return "obstacle";
    if (algorithm.isSettled(vertex)) return "upwind";
    const value = algorithm.values[vertex];
    return algorithm.resetPending || value === Infinity || value >= algorithm.queue.maxKey ? "downwind" : "wavefront";
  }

  /** Uphill, in value per cell, from the lower neighbour on each axis. */
  gradient(cell: XY): Gradient {
    return gradientAt(this, cell);
  }

  /** Follows the gradient down from a position. Its cell must be settled, since stale values lead anywhere. */
  traceCarrot(start: XY, options: CarrotOptions = {}): CarrotTrace {
    const cell = this.lattice.nearestCell(this.#inCells(start));
    if (this.vertexOf(cell) === undefined) return { status: "outside-grid", items: [] };
    return this.#isSettled(cell) ? traceCarrot(this, start, options) : { status: "unsettled", items: [] };
  }

  #inCells({ x, y }: XY): XY {
    return { x: x / this.cellSize, y: y / this.cellSize };
  }

  #isObstacle(cell: XY): boolean {
    return this.meta(cell) === this.algorithm.kernel.obstacleMeta;
  }

  #isSettled(cell: XY): boolean {
    const vertex = this.vertexOf(cell);
    if (vertex === undefined || this.algorithm.isSettled(vertex)) return true;
    return this.#isObstacle(cell) && this.status(cell) === "obstacle" && this.value(cell) === Infinity;
  }

  #edit(cell: XY, apply: (vertex: number) => void): boolean {
    const vertex = this.vertexOf(cell);
    if (vertex !== undefined) apply(vertex);
    return vertex !== undefined;
  }
}
