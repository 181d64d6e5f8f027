import { LETHAL_OCCUPANCY } from "../costmap/costs.js";
import type { GridPatch } from "../costmap/types.js";
import type { GridGeometry } from "../geometry/grid.js";
import { distanceBetween } from "../geometry/segments.js";
import type { Point, Pose } from "../geometry/types.js";
import type { Body } from "./body.js";
import { PERSON_RADIUS_METRES, Person } from "./person.js";
import { FREE, middleOf, type Scenario } from "./scenario.js";
import { cellsAlong, cellsInBox } from "./shapes.js";

/** People keep this far from the robot's body. */
const COURTESY_METRES = 0.8;

/** What is really there, beside the map that the node is given. */
export class World {
  readonly geometry: GridGeometry;
  readonly map: Int8Array;
  readonly people: readonly Person[];
  readonly #solid: Uint8Array;
  #openDoor: Scenario["door"];

  constructor(scenario: Scenario) {
    this.geometry = scenario.geometry;
    this.map = scenario.map.slice();
    this.people = scenario.walks.map((walk) => new Person(walk));
    this.#openDoor = scenario.door;
    this.#solid = new Uint8Array(scenario.map.map((occupancy) => Number(occupancy === LETHAL_OCCUPANCY)));
    for (const box of scenario.gone) for (const cell of cellsInBox(this.geometry, box)) this.#solid[cell] = 0;
    for (const box of scenario.unmapped) for (const cell of cellsInBox(this.geometry, box)) this.#solid[cell] = 1;
  }

  /** Moves the people. Returns the map's patch if the door shut. */
  advance(seconds: number, robot: Pose, body: Body): GridPatch | undefined {
    const mayStep = (from: Point, to: Point) =>
      body.gapToPoint(robot, to) > Math.min(body.gapToPoint(robot, from), COURTESY_METRES) &&
      !this.#hitsSolid(to, PERSON_RADIUS_METRES);
    for (const person of this.people) person.advance(seconds, mayStep);

    const door = this.#openDoor;
    if (!door || distanceBetween(robot, middleOf(door.box)) > door.triggerMetres) return undefined;
    this.#openDoor = undefined;
    return this.setCells(cellsInBox(this.geometry, door.box), LETHAL_OCCUPANCY);
  }

  /** Changes both the world and the map, and returns the map's patch. */
  setCells(cells: readonly number[], occupancy: number): GridPatch | undefined {
    if (cells.length === 0) return undefined;
    const { width: mapWidth } = this.geometry;
    let [x, y, right, top] = [Infinity, Infinity, 0, 0];
    for (const cell of cells) {
      this.map[cell] = occupancy;
      this.#solid[cell] = occupancy === FREE ? 0 : 1;
      const [column, row] = [cell % mapWidth, Math.floor(cell / mapWidth)];
      [x, y, right, top] = [Math.min(x, column), Math.min(y, row), Math.max(right, column), Math.max(top, row)];
    }
    const [width, height] = [right - x + 1, top - y + 1];
    const data = new Int8Array(width * height);
    for (let row = 0; row < height; row++) {
      const start = (y + row) * mapWidth + x;
      data.set(this.map.subarray(start, start + width), row * width);
    }
    return { x, y, width, height, data };
  }

  isSolidAt(point: Point): boolean {
    return this.#solid[this.geometry.cellAt(point)] !== 0;
  }

  collides(pose: Pose, body: Body): boolean {
    return this.geometry.cellAt(pose) < 0 || this.clearanceAt(pose, body, this.geometry.metresPerCell) === 0;
  }

  /** Metres from a body to the nearest person or solid cell, or `maxMetres` if none is nearer. */
  clearanceAt(pose: Pose, body: Body, maxMetres: number): number {
    const { geometry } = this;
    const toPeople = this.people.map(({ position }) => body.gapToPoint(pose, position) - PERSON_RADIUS_METRES);
    let least = Math.max(0, Math.min(maxMetres, ...toPeople));
    for (const cell of cellsAlong(geometry, pose, pose, body.reachMetres + least + geometry.metresPerCell)) {
      if (this.#solid[cell] !== 0) least = Math.min(least, body.gapToCell(pose, geometry, cell));
    }
    return least;
  }

  /** Metres to the first thing along a beam, or infinity. */
  castRay(from: Point, angle: number, maxMetres: number): number {
    let range = this.#rangeToSolid(from, angle, maxMetres);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    for (const { position } of this.people) {
      const ahead = (position.x - from.x) * cos + (position.y - from.y) * sin;
      const aside = (position.y - from.y) * cos - (position.x - from.x) * sin;
      if (ahead <= 0 || Math.abs(aside) >= PERSON_RADIUS_METRES) continue;
      range = Math.min(range, ahead - Math.sqrt(PERSON_RADIUS_METRES ** 2 - aside ** 2));
    }
    return range <= maxMetres ? range : Infinity;
  }

  #hitsSolid(centre: Point, radiusMetres: number): boolean {
    return (
      this.isSolidAt(centre) ||
      cellsAlong(this.geometry, centre, centre, radiusMetres).some((cell) => this.#solid[cell] !== 0)
    );
  }

  /** Visits each cell that the beam crosses, in order. */
  #rangeToSolid(from: Point, angle: number, maxMetres: number): number {
    const { geometry } = this;
    const { x, y } = geometry.toGrid(from);
    const [cos, sin] = [Math.cos(angle - geometry.origin.yaw), Math.sin(angle - geometry.origin.yaw)];
    const [perColumn, perRow] = [1 / Math.abs(cos), 1 / Math.abs(sin)];
    let [column, row] = [Math.floor(x), Math.floor(y)];
    let nextColumnAt = (cos >= 0 ? column + 1 - x : x - column) * perColumn;
    let nextRowAt = (sin >= 0 ? row + 1 - y : y - row) * perRow;
    for (let entry = 0; entry * geometry.metresPerCell <= maxMetres && geometry.contains(column, row); ) {
      const exit = Math.min(nextColumnAt, nextRowAt);
      // Halfway through the cell, so that rounding cannot put the return in its neighbour.
      if (this.#solid[row * geometry.width + column] !== 0) return ((entry + exit) / 2) * geometry.metresPerCell;
      if (nextColumnAt < nextRowAt) {
        column += Math.sign(cos);
        nextColumnAt += perColumn;
      } else {
        row += Math.sign(sin);
        nextRowAt += perRow;
      }
      entry = exit;
    }
    return Infinity;
  }
}
