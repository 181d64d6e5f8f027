import { InputError } from "../../common/input-error.js";
import type { GridGeometry } from "../../geometry/grid.js";
import { INSCRIBED_COST, LETHAL_COST, MAX_GRADED_COST } from "../costs.js";
import type { CostmapOptions, Inflation } from "../options.js";

/** The curve's table has this many entries, squared. */
const MAX_REACH_CELLS = 2000;
/** 0.55 / 0.05 is not quite 11. */
const ROUNDING_CELLS = 1e-6;

/** Nav2's inflation cost as a function of distance. It never rises with distance. */
export interface InflationCurve {
  /** No cell farther than this from an obstacle is inflated. */
  readonly reachCells: number;
  /** By squared distance in cells, up to `reachCells`². */
  readonly costs: Uint8Array;
}

/** For obstacles, which take the higher cost of two inflations. */
export function inflationCurve(options: CostmapOptions, geometry: GridGeometry): InflationCurve {
  if (!options.zoneInflation) return curveOf(options, options.inscribedRadiusMetres, geometry);
  const [wider, other] = [options, options.zoneInflation]
    .map((inflation) => curveOf(inflation, options.inscribedRadiusMetres, geometry))
    .sort((one, another) => another.reachCells - one.reachCells);
  for (const [squared, cost] of other.costs.entries()) wider.costs[squared] = Math.max(wider.costs[squared], cost);
  return wider;
}

function curveOf(inflation: Inflation, inscribedRadiusMetres: number, geometry: GridGeometry): InflationCurve {
  const { inflationRadiusMetres, costScalingFactor } = inflation;
  const { metresPerCell, width, height } = geometry;
  const inscribedCells = inscribedRadiusMetres / metresPerCell + ROUNDING_CELLS;
  const gradedCells = Math.ceil(inflationRadiusMetres / metresPerCell - ROUNDING_CELLS);
  const reachCells = Math.ceil(
    Math.min(Math.max(inscribedCells - 2 * ROUNDING_CELLS, gradedCells, 0), Math.hypot(width, height)),
  );
  if (!(reachCells <= MAX_REACH_CELLS)) {
    throw new InputError(
      `Inflating by ${Math.max(inscribedRadiusMetres, inflationRadiusMetres)} m at ${metresPerCell} m a cell passes ` +
        `the limit of ${MAX_REACH_CELLS} cells. Lower inflation_radius and robot_radius, or use larger cells.`,
    );
  }
  const costs = new Uint8Array(reachCells ** 2 + 1);
  costs[0] = LETHAL_COST;
  for (let squared = 1; squared <= reachCells ** 2; squared++) {
    const cells = Math.sqrt(squared);
    const decay = Math.exp(-costScalingFactor * (cells * metresPerCell - inscribedRadiusMetres));
    if (cells <= inscribedCells) costs[squared] = INSCRIBED_COST;
    else if (cells <= gradedCells) costs[squared] = Math.trunc(MAX_GRADED_COST * decay);
  }
  // Left as a float, it would make floats of the loop counters that start from it.
  return { reachCells: reachCells | 0, costs };
}
