import { requirePositive } from "../search/require-number.js";
import { EPSILON } from "./epsilon.js";

/** A neighbour that the wave has reached. */
export interface Propagator {
  readonly vertex: number;
  readonly value: number;
  /** Of the edge that leads to it. On a square grid, 0 is x and 1 is y. */
  readonly axis: number;
}

export interface KernelResult {
  readonly value: number;
  /** The propagators that `value` was computed from. */
  readonly used: readonly Propagator[];
}

/**
 * How the wave arrives at one vertex. Repairs equal fresh plans if the result is above every value that it uses, and
 * never falls when one of them rises.
 */
export interface Kernel {
  readonly freeMeta: number;
  readonly obstacleMeta: number;
  /** Whether it interpolates between perpendicular edges, and so is wrong on other lattices. */
  readonly needsFourNeighbours?: boolean;
  /** Whether a meta makes sense. By default any that is 0 or more does. */
  accepts?(meta: number): boolean;
  /** `propagators` is never empty, and is in ascending order of value. */
  compute(meta: number, propagators: readonly Propagator[]): KernelResult;
}

export const UNREACHED: KernelResult = { value: Infinity, used: [] };

/** First-order fast marching. A meta is a speed: 1 is free, 0 an obstacle. */
export function lsmKernel(cellSize = 1): Kernel {
  requirePositive("cellSize", cellSize);
  return {
    freeMeta: 1,
    obstacleMeta: 0,
    needsFourNeighbours: true,
    accepts: (speed) => speed >= 0 && speed < Infinity,
    compute(speed, propagators) {
      if (speed <= EPSILON) return UNREACHED;
      const crossing = cellSize / speed;
      const [first] = propagators;
      const second = propagators.find(({ axis }) => axis !== first.axis);
      const gap = (second?.value ?? Infinity) - first.value;
      if (second === undefined || gap >= crossing) return { value: first.value + crossing, used: [first] };
      // Squaring the gap and not the values keeps the precision far from the goal.
      const value = (first.value + second.value + Math.sqrt(2 * crossing * crossing - gap * gap)) / 2;
      return { value, used: [first, second] };
    },
  };
}

/** Interpolates on any graph. A meta is a cost factor: 1 is free, ∞ an obstacle. Repairs are exact from 1 to 1.618. */
export function alphaKernel(cellSize = 1): Kernel {
  requirePositive("cellSize", cellSize);
  return {
    freeMeta: 1,
    obstacleMeta: Infinity,
    accepts: (factor) => factor > 0,
    compute(factor, [first, second]) {
      if (factor === Infinity) return UNREACHED;
      const direct = first.value + 2 * cellSize * factor;
      if (second === undefined) return { value: direct, used: [first] };
      const value = first.value + (factor * factor * (2 * cellSize + second.value - first.value)) / (1 + factor);
      return value <= direct ? { value, used: [first, second] } : { value: direct, used: [first] };
    },
  };
}

/** Graph distance. A meta is the cost of entering: 1 is free, ∞ an obstacle. At 0 a field would have no slope. */
export function nf1Kernel(): Kernel {
  return {
    freeMeta: 1,
    obstacleMeta: Infinity,
    accepts: (cost) => cost > 0,
    compute: (cost, [first]) => (cost === Infinity ? UNREACHED : { value: first.value + cost, used: [first] }),
  };
}
