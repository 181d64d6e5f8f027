/** A position in the map's frame, in metres. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A position in metres and a heading in radians. */
export interface Pose extends Point {
  readonly yaw: number;
}

export interface Vector3 extends Point {
  readonly z: number;
}

export interface Quaternion extends Vector3 {
  readonly w: number;
}

/** Carries a child frame's coordinates into its parent's. */
export interface Transform {
  readonly translation: Vector3;
  readonly rotation: Quaternion;
}

/** A rectangle of cells. */
export interface CellBox {
  readonly column: number;
  readonly row: number;
  readonly width: number;
  readonly height: number;
}

/** Farther out, a double no longer tells neighbouring cells apart reliably. */
export const MAX_COORDINATE_METRES = 1e9;

export function isCoordinate(metres: number): boolean {
  return Number.isFinite(metres) && Math.abs(metres) <= MAX_COORDINATE_METRES;
}
