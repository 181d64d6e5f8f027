// The soak's own record of the maps that it sent. It shares no code with the costmap that it checks.
import type { Point } from "../../src/geometry/types.js";

export const METRES_PER_CELL = 0.05;
/** A little over one cell, so an obstacle blocks its own cell and the four beside it. */
export const ROBOT_RADIUS_METRES = 0.06;
export const START = { x: 2, y: 8 };
export const GOAL = { x: 24, y: 8 };

const WALL_X = 13;
const DOOR_YS = [4, 12];
const DOOR_HALF_CELLS = 20;
const BLOCK_CELLS = 4;
/** More than any two maps are apart, so that a patch which meets an earlier map cannot land on the robot or a door. */
const KEEP_CLEAR_METRES = 3;
const OCCUPIED = 100;

export interface Patch {
  x: number;
  y: number;
  width: number;
  height: number;
  data: Int8Array;
}

/** One map: a wall with two doors, of which one is open, and blocks that come and go. */
export class Floor {
  readonly width: number;
  readonly height: number;
  readonly origin: Point;
  readonly cells: Int8Array;
  readonly #random: () => number;
  readonly #blocks: Patch[] = [];

  /** Each floor has its own size, and an origin that is off the last one's by a fraction of a cell. */
  constructor(random: () => number, openDoor: number) {
    this.#random = random;
    this.width = 540 + Math.floor(random() * 200);
    this.height = 340 + Math.floor(random() * 160);
    this.origin = { x: -random(), y: -random() };
    this.cells = new Int8Array(this.width * this.height);
    this.apply(this.wall(openDoor));
  }

  wall(openDoor: number): Patch {
    const { x, y } = this.#cellOf({ x: WALL_X, y: DOOR_YS[openDoor] });
    const data = new Int8Array(this.height).fill(OCCUPIED).fill(0, y - DOOR_HALF_CELLS, y + DOOR_HALF_CELLS);
    return { x, y: 0, width: 1, height: this.height, data };
  }

  /** Removes a block, or adds one: at random, or now and then right on the path. */
  nextBlock(path: readonly Point[]): Patch {
    const random = this.#random;
    const pick = (count: number) => Math.floor(random() * count);
    if (this.#blocks.length > 0 && random() < 0.4) {
      const [block] = this.#blocks.splice(pick(this.#blocks.length), 1);
      return { ...block, data: new Int8Array(block.data.length) };
    }
    for (;;) {
      const at = random() < 0.1 && path.length > 0 ? path[pick(path.length)] : { x: random() * 25, y: random() * 15 };
      const isNear = (x: number) => Math.abs(at.x - x) < KEEP_CLEAR_METRES;
      if ([START.x, WALL_X, GOAL.x].some(isNear) || at.y < 0 || at.y > 15) continue;
      const data = new Int8Array(BLOCK_CELLS ** 2).fill(OCCUPIED);
      this.#blocks.push({ ...this.#cellOf(at), width: BLOCK_CELLS, height: BLOCK_CELLS, data });
      return this.#blocks[this.#blocks.length - 1];
    }
  }

  /** Writes a patch into this floor's cells, or into a copy of them. One that does not fit is skipped, as by the node. */
  apply({ x, y, width, height, data }: Patch, cells = this.cells): void {
    if (x + width > this.width || y + height > this.height) return;
    for (let row = 0; row < height; row++)
      cells.set(data.subarray(row * width, (row + 1) * width), (y + row) * this.width + x);
  }

  /** The cells in which an obstacle would block a path, or undefined if it leaves the floor. */
  cellsNear(path: readonly Point[]): number[] | undefined {
    const near = new Set<number>();
    for (let index = 1; index < path.length; index++) {
      const [from, to] = [path[index - 1], path[index]];
      const steps = Math.ceil((4 * Math.hypot(to.x - from.x, to.y - from.y)) / METRES_PER_CELL);
      for (let step = 0; step < steps; step++) {
        const share = step / steps;
        const { x, y } = this.#cellOf({ x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) });
        if (!(x >= 0 && y >= 0 && x < this.width && y < this.height)) return undefined;
        for (const offset of [0, 1, -1, this.width, -this.width]) near.add(y * this.width + x + offset);
      }
    }
    return [...near];
  }

  isClear(path: readonly Point[]): boolean {
    return areFree(this.cellsNear(path), this.cells);
  }

  /** Whether a published costmap has exactly this floor's obstacles. */
  matches(costs: Int8Array): boolean {
    return (
      costs.length === this.cells.length &&
      this.cells.every((value, cell) => (value === OCCUPIED) === (costs[cell] === OCCUPIED))
    );
  }

  #cellOf({ x, y }: Point): Point {
    return {
      x: Math.floor((x - this.origin.x) / METRES_PER_CELL),
      y: Math.floor((y - this.origin.y) / METRES_PER_CELL),
    };
  }
}

export function areFree(near: readonly number[] | undefined, cells: Int8Array): boolean {
  return near?.every((cell) => cells[cell] !== OCCUPIED) ?? false;
}

/** The door that a path takes, or -1 for no path. */
export function doorOf(path: readonly Point[]): number {
  const crossing = path.find(({ x }) => x >= WALL_X);
  return crossing ? Number(crossing.y > (DOOR_YS[0] + DOOR_YS[1]) / 2) : -1;
}
