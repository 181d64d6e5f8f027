import { euclideanDistance, type XY } from "../search/distances.js";

export type Neighbourhood = "four" | "eight" | "six";

/** How cells lie and touch, for a cell size of 1. */
export interface Lattice {
  /** Whether neighbours at (±1, 0) and (0, ±1) lie along perpendicular axes. */
  readonly isSquare: boolean;
  neighboursOf(cell: XY): (XY & { readonly axis: number })[];
  centreOf(cell: XY): XY;
  nearestCell(point: XY): XY;
}

function roundHalfToEven(value: number): number {
  const rounded = Math.round(value);
  // Adding 0 turns -0 into 0.
  return (rounded - value === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded) + 0;
}

/** `axes` gives one direction of each. */
function square(axes: readonly XY[]): Lattice {
  return {
    isSquare: true,
    neighboursOf: ({ x, y }) =>
      axes.flatMap((step, axis) => [
        { x: x - step.x, y: y - step.y, axis },
        { x: x + step.x, y: y + step.y, axis },
      ]),
    centreOf: (cell) => cell,
    nearestCell: ({ x, y }) => ({ x: roundHalfToEven(x), y: roundHalfToEven(y) }),
  };
}

const ROW_PITCH = Math.sqrt(3) / 2;

/** Odd rows are shifted half a cell towards +x. */
const hexagonal: Lattice = {
  isSquare: false,
  neighboursOf({ x, y }) {
    const left = x - 1 + (y & 1);
    return [
      { x: x - 1, y, axis: 0 },
      { x: x + 1, y, axis: 0 },
      { x: left, y: y - 1, axis: 1 },
      { x: left + 1, y: y + 1, axis: 1 },
      { x: left + 1, y: y - 1, axis: 2 },
      { x: left, y: y + 1, axis: 2 },
    ];
  },
  centreOf: ({ x, y }) => ({ x: x + (y & 1) / 2, y: y * ROW_PITCH }),
  nearestCell(point) {
    const row = Math.floor(point.y / ROW_PITCH);
    const [below, above] = [row, row + 1].map((y) => ({ x: roundHalfToEven(point.x - (y & 1) / 2), y }));
    const isBelow = euclideanDistance(point, this.centreOf(below)) <= euclideanDistance(point, this.centreOf(above));
    return isBelow ? below : above;
  },
};

const STRAIGHT = [
  { x: 1, y: 0 },
  { x: 0, y: 1 },
];

export const LATTICES: Readonly<Record<Neighbourhood, Lattice>> = {
  four: square(STRAIGHT),
  eight: square([...STRAIGHT, { x: 1, y: 1 }, { x: 1, y: -1 }]),
  six: hexagonal,
};
