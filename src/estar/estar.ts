import { InputError } from "../common/input-error.js";
import { requireFinite, requireNonNegative } from "../search/require-number.js";
import { isClose } from "./epsilon.js";
import { type Kernel, type Propagator, UNREACHED } from "./kernels.js";
import type { EStarOptions } from "./options.js";
import { Wavefront, type WavefrontView } from "./wavefront.js";

export interface Link {
  readonly vertex: number;
  readonly axis: number;
}

/** "open" is queued. */
export type VertexFlag = "none" | "open" | "goal" | "open-goal";

/**
 * E* on an undirected graph: for each vertex, the time at which a wave from the goals arrives. Edits queue work, and
 * `computeOne` does it. Vertices are numbered from 0 in the order they were added.
 */
export class EStar {
  readonly kernel: Kernel;
  readonly #options: EStarOptions;
  readonly #links: Link[][] = [];
  readonly #values: number[] = [];
  readonly #rhs: number[] = [];
  readonly #metas: number[] = [];
  /** By vertex: what its rhs was computed from. These are the upwind graph's edges. */
  readonly #sources: (readonly Propagator[])[] = [];
  readonly #goals = new Set<number>();
  readonly #queue = new Wavefront();
  #resetPending = false;
  #steps = 0;
  #lastComputed: EStar["lastComputed"];

  constructor(kernel: Kernel, options: EStarOptions = {}) {
    this.kernel = kernel;
    this.#options = { ...options };
  }

  /** Live views, indexed by vertex. */
  readonly values: readonly number[] = this.#values;
  readonly rhs: readonly number[] = this.#rhs;
  readonly metas: readonly number[] = this.#metas;
  readonly links: readonly (readonly Link[])[] = this.#links;
  readonly goals: ReadonlySet<number> = this.#goals;
  readonly queue: WavefrontView = this.#queue;

  /** How many vertices have ever left the queue, those dropped for slack included. */
  get steps(): number {
    return this.#steps;
  }

  /** The last vertex lowered or raised, with its rhs and the key it left the queue with. */
  get lastComputed(): { readonly vertex: number; readonly value: number; readonly key: number } | undefined {
    return this.#lastComputed;
  }

  /** Whether the next `computeOne` starts afresh. Until then every value is stale. */
  get resetPending(): boolean {
    return this.#resetPending;
  }

  /** Whether a vertex is queued, a goal, both or neither. */
  flag(vertex: number): VertexFlag {
    if (this.#queue.has(vertex)) return this.isGoal(vertex) ? "open-goal" : "open";
    return this.isGoal(vertex) ? "goal" : "none";
  }

  /** The vertices that this one's rhs was computed from. */
  upwindOf(vertex: number): number[] {
    this.#requireVertex(vertex);
    return this.#sources[vertex].map((source) => source.vertex);
  }

  /** The vertices whose rhs was computed from this one. */
  downwindOf(vertex: number): number[] {
    this.#requireVertex(vertex);
    return this.#links[vertex].map((link) => link.vertex).filter((other) => this.hasUpwindEdge(vertex, other));
  }

  /** Whether the value of `to` was computed from that of `from`. */
  hasUpwindEdge(from: number, to: number): boolean {
    return this.#sources[to]?.some((source) => source.vertex === from) ?? false;
  }

  /** Whether no work that is left can change the vertex's value. */
  isSettled(vertex: number): boolean {
    if (this.#resetPending || this.#queue.has(vertex)) return false;
    return this.isGoal(vertex) || this.#queue.size === 0 || this.#values[vertex] < this.#queue.minKey;
  }

  /** Adds a vertex, joined to existing ones, at any time. A bare number is a neighbour on axis 0. */
  addVertex(neighbours: readonly (number | Link)[] = [], meta = this.kernel.freeMeta): number {
    const vertex = this.#values.length;
    const links = neighbours.map((link) => (typeof link === "number" ? { vertex: link, axis: 0 } : link));
    for (const link of links) this.#requireVertex(link.vertex);
    this.#requireMeta(vertex, meta);
    this.#links.push([]);
    this.#values.push(Infinity);
    this.#rhs.push(Infinity);
    this.#metas.push(meta);
    this.#sources.push(UNREACHED.used);
    for (const link of links) this.#join(vertex, link);
    this.#evaluate(vertex);
    return vertex;
  }

  /** Joins two vertices, at any time. A kernel that interpolates tells edges apart by `axis`. */
  addEdge(a: number, b: number, axis = 0): void {
    this.#requireVertex(a);
    this.#requireVertex(b);
    this.#join(a, { vertex: b, axis });
    this.#evaluate(a);
    this.#evaluate(b);
  }

  /** Makes the wave leave a vertex at time `value`, whatever its meta. */
  addGoal(vertex: number, value = 0): void {
    this.#requireVertex(vertex);
    requireFinite(`The value of goal ${vertex}`, value);
    const wasGoal = this.isGoal(vertex);
    if (wasGoal && isClose(this.#rhs[vertex], value)) return;
    const lowest = wasGoal ? this.#rhs[vertex] : this.#values[vertex];
    this.#goals.add(vertex);
    this.#rhs[vertex] = value;
    this.#sources[vertex] = UNREACHED.used;
    if (!isClose(this.#values[vertex], value)) {
      // The queue would not show that values built on the old, lower one are stale.
      if (value > lowest || this.#options.autoReset) this.#resetPending = true;
      this.#values[vertex] = Infinity;
    }
    this.#requeue(vertex);
  }

  /** The next step starts afresh. */
  removeGoal(vertex: number): void {
    if (!this.#goals.delete(vertex)) return;
    this.#queue.delete(vertex);
    this.#resetPending = true;
  }

  /** As `removeGoal`, for each. */
  removeAllGoals(): void {
    for (const goal of this.#goals) this.removeGoal(goal);
  }

  isGoal(vertex: number): boolean {
    return this.#goals.has(vertex);
  }

  /** Forgets every value, and keeps metas and goals. */
  reset(): void {
    this.#queue.clear();
    this.#values.fill(Infinity);
    this.#sources.fill(UNREACHED.used);
    for (let vertex = 0; vertex < this.#rhs.length; vertex++) {
      if (this.isGoal(vertex)) this.#requeue(vertex);
      else this.#rhs[vertex] = Infinity;
    }
  }

  /** Changes a vertex's traversability, and queues the repair. */
  setMeta(vertex: number, meta: number): void {
    if (isClose(this.#metas[vertex], meta)) return;
    this.initMeta(vertex, meta);
    this.#evaluate(vertex);
    if (this.#options.autoReset) this.#resetPending = true;
  }

  /** Stores a meta with no repair: for use before the wave gets there, or before `reset`. */
  initMeta(vertex: number, meta: number): void {
    this.#requireVertex(vertex);
    this.#requireMeta(vertex, meta);
    this.#metas[vertex] = meta;
  }

  /** Whether `computeOne` has anything left to do. */
  haveWork(): boolean {
    return this.#resetPending || this.#queue.size > 0;
  }

  /** Takes one vertex off the queue. One whose value is off by no more than `slack` is left as it is. */
  computeOne(slack = 0): void {
    requireNonNegative("slack", slack);
    if (this.#resetPending) this.reset();
    this.#resetPending = false;
    while (this.#queue.size > 0) {
      this.#expandTop(slack);
      if (!this.#options.autoFlush) return;
    }
  }

  #expandTop(slack: number): void {
    const key = this.#queue.minKey;
    const vertex = this.#queue.pop();
    const value = this.#values[vertex];
    const rhs = this.#rhs[vertex];
    this.#steps++;
    if (Math.abs(value - rhs) <= slack) return;
    this.#lastComputed = { vertex, value: rhs, key };
    const isRaise = value < rhs;
    this.#values[vertex] = isRaise ? Infinity : rhs;
    // All neighbours, on a raise too: trusting the upwind graph there lets a sealed room count upwards for ever.
    for (const link of this.#links[vertex]) this.#evaluate(link.vertex);
    if (isRaise) this.#evaluate(vertex);
  }

  #evaluate(vertex: number): void {
    if (this.isGoal(vertex)) return;
    const propagators = this.#propagatorsOf(vertex);
    const { value, used } = propagators.length > 0 ? this.kernel.compute(this.#metas[vertex], propagators) : UNREACHED;
    if (Number.isNaN(value)) throw new InputError(`The kernel gave NaN at vertex ${vertex}. It must give a number.`);
    this.#rhs[vertex] = value;
    this.#sources[vertex] = used;
    this.#requeue(vertex);
  }

  #propagatorsOf(vertex: number): Propagator[] {
    const { checkUpwind, checkLocalConsistency, checkQueueKey } = this.#options;
    const propagators: Propagator[] = [];
    for (const { vertex: neighbour, axis } of this.#links[vertex]) {
      const value = this.#values[neighbour];
      if (value === Infinity) continue;
      if (checkUpwind && this.hasUpwindEdge(vertex, neighbour)) continue;
      if (checkLocalConsistency && value !== this.#rhs[neighbour]) continue;
      if (checkQueueKey && value >= this.#queue.minKey) continue;
      propagators.push({ vertex: neighbour, value, axis });
    }
    return propagators.sort((a, b) => a.value - b.value);
  }

  #requeue(vertex: number): void {
    if (isClose(this.#values[vertex], this.#rhs[vertex])) this.#queue.delete(vertex);
    else this.#queue.set(vertex, Math.min(this.#values[vertex], this.#rhs[vertex]));
  }

  /** A loop or a second edge would let a vertex interpolate with one neighbour, or with itself. */
  #join(vertex: number, { vertex: other, axis }: Link): void {
    if (other === vertex || this.#links[vertex].some((link) => link.vertex === other)) return;
    this.#links[vertex].push({ vertex: other, axis });
    this.#links[other].push({ vertex, axis });
  }

  #requireVertex(vertex: number): void {
    if (this.#values[vertex] !== undefined) return;
    throw new InputError(`There is no vertex ${vertex}. Use a number that addVertex returned.`);
  }

  #requireMeta(vertex: number, meta: number): void {
    const { freeMeta, obstacleMeta } = this.kernel;
    if (typeof meta === "number" && (this.kernel.accepts?.(meta) ?? meta >= 0)) return;
    throw new InputError(
      `The meta of vertex ${vertex} cannot be ${meta}. With this kernel ${freeMeta} is free and ${obstacleMeta} is an obstacle.`,
    );
  }
}
