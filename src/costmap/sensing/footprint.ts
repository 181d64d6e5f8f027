import type { GridGeometry } from "../../geometry/grid.js";
import { boxAround } from "../../geometry/grid.js";
import { distanceToOutline, isInside, placeFootprint, reachOf } from "../../geometry/polygon.js";
import { distanceBetween } from "../../geometry/segments.js";
import type { CellBox, Point, Pose } from "../../geometry/types.js";

/** Padding and an error in the pose can put a real surface this far inside the outline. */
const RIM_METRES = 0.1;

export interface Disc {
  readonly centre: Point;
  readonly radiusMetres: number;
}

/** The floor that the robot covers: its outline, or its inscribed circle if it has none. As a disc, it holds all of it. */
export class RobotBody implements Disc {
  /** With no instance alive, each full garbage collection would make V8 discard the code that handles one. */
  static readonly keptAlive: RobotBody = new RobotBody({ x: 0.5, y: 0.5, yaw: 0.5 }, 0.5, undefined);

  readonly centre: Point;
  readonly radiusMetres: number;
  readonly #outline: readonly Point[] | undefined;
  readonly #rimMetres: number;

  constructor(pose: Pose, inscribedRadiusMetres: number, footprint: readonly Point[] | undefined) {
    this.centre = pose;
    this.radiusMetres = footprint ? reachOf(footprint) : inscribedRadiusMetres;
    this.#outline = footprint && placeFootprint(footprint, pose);
    this.#rimMetres = Math.min(RIM_METRES, inscribedRadiusMetres / 2);
  }

  covers(point: Point): boolean {
    return (
      distanceBetween(point, this.centre) <= this.radiusMetres && (!this.#outline || isInside(point, this.#outline))
    );
  }

  /** Of a point that it covers. */
  isNearEdge(point: Point): boolean {
    const outline = this.#outline;
    const depth = outline ? distanceToOutline(point, outline) : this.radiusMetres - distanceBetween(point, this.centre);
    return depth < this.#rimMetres;
  }

  /** Holds every cell whose centre it covers. */
  boxOn(geometry: GridGeometry): CellBox {
    const { centre, radiusMetres } = this;
    const corner = (dx: number, dy: number): Point => ({
      x: centre.x + dx * radiusMetres,
      y: centre.y + dy * radiusMetres,
    });
    const square = [corner(-1, -1), corner(-1, 1), corner(1, -1), corner(1, 1)];
    return boxAround(geometry, this.#outline ?? square);
  }
}
