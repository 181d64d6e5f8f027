import { FULL_TURN } from "../geometry/headings.js";
import { convexPieces, hubOf, reachOf } from "../geometry/polygon.js";
import type { Point } from "../geometry/types.js";
import type { Move } from "./moves.js";

/** A robot's shape, how it may move, and what each way of moving costs. */
export interface VehicleOptions {
  /** A simple polygon in the robot's frame, in metres. */
  readonly footprint: readonly Point[];
  /** With 0, any arc will do. */
  readonly turningRadiusMetres: number;
  readonly turnsInPlace: boolean;
  readonly reverses: boolean;
  /** A metre in reverse costs this many forwards. */
  readonly reversePenalty: number;
  readonly gearChangeMetres: number;
  readonly turnMetresPerRadian: number;
}

const LEAST_HEADINGS = 16;
const LEAST_STRIDE_CELLS = 3;

/** A vehicle on one grid. Lengths are in cells, and costs in cells of free floor. */
export class Vehicle {
  /** Convex polygons that make up the footprint. */
  readonly pieces: readonly (readonly Point[])[];
  /** From the origin to the farthest corner. */
  readonly reach: number;
  /** The point of the robot at which the costmap and the field are read. */
  readonly hub: Point;
  /** Of the arcs that are driven. */
  readonly radius: number;
  readonly turnsInPlace: boolean;
  readonly reverses: boolean;
  readonly gearChangeCost: number;
  /** How many headings the search tells apart in the open. */
  readonly headings: number;
  /** The length of the search's straight move. */
  readonly stride: number;
  /** About the room that it takes to shift sideways. */
  readonly swerve: number;
  /** What the search may do from any pose. */
  readonly moves: readonly Move[];
  readonly #reversePenalty: number;
  readonly #turnCost: number;

  constructor(options: VehicleOptions, metresPerCell: number) {
    const inCells = ({ x, y }: Point): Point => ({ x: x / metresPerCell, y: y / metresPerCell });
    const outline = options.footprint.map(inCells);
    const { centre, radiusMetres } = hubOf(options.footprint);
    this.pieces = convexPieces(outline);
    this.reach = reachOf(outline);
    this.hub = inCells(centre);
    this.radius = options.turningRadiusMetres / metresPerCell || Math.max(this.reach / 2, 2);
    this.turnsInPlace = options.turnsInPlace;
    this.reverses = options.reverses;
    this.gearChangeCost = options.gearChangeMetres / metresPerCell;
    this.#reversePenalty = options.reversePenalty;
    this.#turnCost = options.turnMetresPerRadian / metresPerCell;

    this.stride = Math.max(radiusMetres / metresPerCell, this.reach / 3, LEAST_STRIDE_CELLS);
    this.headings = Math.max(LEAST_HEADINGS, 4 * Math.round((FULL_TURN * this.radius) / this.stride / 4));
    this.swerve = Math.max(this.radius, 2 * this.stride);
    const turn = FULL_TURN / this.headings;
    const moves = (this.reverses ? [1, -1] : [1]).flatMap((gear) => [
      { distance: gear * this.stride, turn: 0 },
      { distance: gear * this.radius * turn, turn },
      { distance: gear * this.radius * turn, turn: -turn },
    ]);
    this.moves = this.turnsInPlace ? [...moves, { distance: 0, turn }, { distance: 0, turn: -turn }] : moves;
  }

  /** The part of a move's cost that the floor's weight multiplies. A turn on the spot pays for its corners' travel. */
  travelCost(distance: number, turn: number): number {
    if (distance === 0) return Math.abs(turn) * Math.max(this.reach, this.radius) * 0.75;
    return distance > 0 ? distance : -distance * this.#reversePenalty;
  }

  steeringCost(turn: number): number {
    return Math.abs(turn) * this.#turnCost;
  }
}
