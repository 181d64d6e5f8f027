import type { MetaGrid } from "../common/grid-search.js";
import { LETHAL_COST, MAX_GRADED_COST, UNKNOWN_COST } from "../costmap/costs.js";
import type { GridGeometry } from "../geometry/grid.js";
import { FULL_TURN } from "../geometry/headings.js";
import type { Point, Pose } from "../geometry/types.js";
import { BlockedCells } from "./blocked-cells.js";
import { advance, type Move } from "./moves.js";
import type { Step } from "./steps.js";
import { Sweep } from "./sweep.js";
import type { Vehicle } from "./vehicle.js";

/** A costmap, whose metas are Nav2's costs, and what each cost weighs. */
export interface WeightedCostmap extends MetaGrid {
  readonly geometry: GridGeometry;
}

/** No controller follows a path exactly, so a move that passes nearer than this to anything costs more. */
const BERTH_METRES = 0.05;
/** What such a move adds to the floor's weight. */
const CRAMPED_WEIGHT = 1.5;

/**
 * The centre of the point's own cell, or of an open one beside it. Inflation is measured between cells' centres, so
 * it can take in the cell of a robot that just fits.
 */
export function openCellNear(
  { width, height, metas, weights }: WeightedCostmap,
  x: number,
  y: number,
): Point | undefined {
  for (let i = 0; i < 9; i++) {
    const column = Math.floor(x) + ((i + 1) % 3) - 1;
    const row = Math.floor(y) + ((Math.floor(i / 3) + 1) % 3) - 1;
    const isOnGrid = column >= 0 && row >= 0 && column < width && row < height;
    if (isOnGrid && weights[metas[row * width + column]] < Infinity) return { x: column + 0.5, y: row + 0.5 };
  }
  return undefined;
}

/** What it costs one vehicle to move over one costmap. Poses are in grid coordinates. */
export class Floor {
  readonly costmap: WeightedCostmap;
  readonly vehicle: Vehicle;
  readonly sweep: Sweep;
  /** In cells. */
  readonly berth: number;
  /** By cost: 1 if the footprint may not cover it. */
  readonly forbids: Uint8Array;
  /** While set, collects the blocks of cells that stop a move. */
  hits: Set<number> | undefined;
  readonly #weights: Float64Array;

  constructor(costmap: WeightedCostmap, vehicle: Vehicle) {
    const { metas, weights } = costmap;
    const forbids = new Uint8Array(256);
    forbids[LETHAL_COST] = 1;
    forbids[UNKNOWN_COST] = Number(weights[UNKNOWN_COST] === Infinity);
    this.costmap = costmap;
    this.vehicle = vehicle;
    this.forbids = forbids;
    this.sweep = new Sweep(vehicle, new BlockedCells(costmap, (cell) => forbids[metas[cell]] === 1));
    // Only the footprint decides what blocks.
    this.#weights = weights.map((weight) => (weight === Infinity ? weights[MAX_GRADED_COST] : weight));
    this.berth = BERTH_METRES / costmap.geometry.metresPerCell;
  }

  hubAt({ x, y, yaw }: Pose): Point {
    const { hub } = this.vehicle;
    if (hub.x === 0 && hub.y === 0) return { x, y };
    const cos = Math.cos(yaw);
    const sin = Math.sin(yaw);
    return { x: x + cos * hub.x - sin * hub.y, y: y + sin * hub.x + cos * hub.y };
  }

  /**
   * Whether a path may start or end at a pose. The field has to reach it too, and the costmap can block more than the
   * footprint does: with a custom inscribed radius, or inflation around unknown space.
   */
  isOpenAt(pose: Pose): boolean {
    const { x, y } = this.hubAt(pose);
    return this.sweep.fits(pose) && openCellNear(this.costmap, x, y) !== undefined;
  }

  /** A short move's cost, if nothing is in its way or near it. The points are the hub's, before and after. */
  openCost(fromX: number, fromY: number, toX: number, toY: number, distance: number, turn: number): number {
    const dx = (toX - fromX) / 4;
    const dy = (toY - fromY) / 4;
    const weight = (this.#weightAt(fromX + dx, fromY + dy) + this.#weightAt(toX - dx, toY - dy)) / 2;
    return weight * this.vehicle.travelCost(distance, turn) + this.vehicle.steeringCost(turn);
  }

  /** What to add to that: nothing in the open, something where it is cramped, and infinity where it is blocked. */
  surcharge(x: number, y: number, yaw: number, distance: number, turn: number, sweep = this.sweep): number {
    if (this.sweep.hasRoom(x, y, yaw, distance, turn, this.berth)) return 0;
    // Most moves that are blocked are so at their end, which is the quicker test.
    const endFits = turn === 0 || sweep.fits(advance({ x, y, yaw }, { distance, turn }));
    if (endFits && sweep.isClear(x, y, yaw, distance, turn))
      return CRAMPED_WEIGHT * this.vehicle.travelCost(distance, turn);
    this.hits?.add(sweep.cells.lastHit);
    return Infinity;
  }

  /** As the costmap now is. */
  costOf(step: Step): number {
    return this.#openCostOf(step.from, step.to, step) + this.#surchargeOf(step);
  }

  /** Cuts moves into priced steps. Undefined if they are blocked, or cost `limit` or more without changes of gear. */
  lay(start: Pose, moves: readonly Move[], limit = Infinity, leaving?: Sweep): Step[] | undefined {
    const { stride, headings } = this.vehicle;
    const steps: Step[] = [];
    let total = 0;
    let from = start;
    for (const whole of moves) {
      const share = Math.max(Math.abs(whole.distance) / stride, (Math.abs(whole.turn) * headings) / FULL_TURN);
      const count = Math.max(1, Math.ceil(share - 0.25));
      const move = { distance: whole.distance / count, turn: whole.turn / count };
      for (let i = 0; i < count; i++) {
        const to = advance(from, move);
        const cost = this.#openCostOf(from, to, move);
        total += cost;
        if (total >= limit) return undefined;
        const { distance, turn } = move;
        steps.push({ from, to, distance, turn, cost, plannedCost: 0, excess: 0, detour: 0, leaving, poses: undefined });
        from = to;
      }
    }
    for (const step of steps) {
      const surcharge = this.#surchargeOf(step);
      total += surcharge;
      if (total >= limit) return undefined;
      step.cost += surcharge;
      step.plannedCost = step.cost;
    }
    return steps;
  }

  #openCostOf(from: Pose, to: Pose, { distance, turn }: Move): number {
    const before = this.hubAt(from);
    const after = this.hubAt(to);
    return this.openCost(before.x, before.y, after.x, after.y, distance, turn);
  }

  #surchargeOf({ from, distance, turn, leaving }: Step): number {
    return this.surcharge(from.x, from.y, from.yaw, distance, turn, leaving);
  }

  #weightAt(x: number, y: number): number {
    const { width, height, metas } = this.costmap;
    return this.#weights[x >= 0 && y >= 0 && x < width && y < height ? metas[(y | 0) * width + (x | 0)] : LETHAL_COST];
  }
}
