import { InputError } from "../common/input-error.js";
import { seededRandom } from "../common/random.js";
import { FREE_COST, LETHAL_OCCUPANCY } from "../costmap/costs.js";
import { readGrid } from "../costmap/read-grid.js";
import type { OccupancyGrid } from "../costmap/types.js";
import { reachOf } from "../geometry/polygon.js";
import { along, distanceBetween } from "../geometry/segments.js";
import type { Point, Pose } from "../geometry/types.js";
import { sweptOutlineOf } from "../parameters/drive.js";
import type { Parameters } from "../parameters/schema.js";
import { Replanner } from "../replanner/replanner.js";
import type { Goal } from "../replanner/types.js";
import type { Scenario, Walk } from "./scenario.js";

const SEEDS = 6;
const SURVEY_SAMPLES = 250_000;
const MAX_WALKS = 6;
/** Half the length of a walk across the route. All of it is open floor, so a person can always be passed. */
const WALK_REACH_METRES = 0.9;
const WALK_SPACING_METRES = 4;

/** A trip on a user's map. Ends that are not given lie far apart in its largest open area, and people cross the way. */
export function scenarioOnMap(
  grid: OccupancyGrid,
  parameters: Partial<Parameters>,
  ends: { start?: Goal; goal?: Goal },
): Scenario {
  const { geometry, bytes } = readGrid(grid, "map");
  const replanner = new Replanner({ ...parameters, planner: "estar" });
  const { minimum_turning_radius: turningMetres } = replanner.parameters;
  if (turningMetres !== undefined) {
    // The survey is for the inscribed circle, and open floor is where the whole robot can turn.
    const inflation_radius = reachOf(sweptOutlineOf(replanner.parameters)) + turningMetres;
    replanner.setParameters({ minimum_turning_radius: undefined, inflation_radius });
  }
  // Unknown space counts as a wall here, so that the trip starts and ends well inside what was mapped.
  replanner.setMap({ info: grid.info, data: bytes.map((value) => Math.min(value, LETHAL_OCCUPANCY)) });
  replanner.costmap.update();
  const isOpen = (point: Point) => replanner.costmap.costs[geometry.cellAt(point)] === FREE_COST;

  const start = ends.start ?? (ends.goal ? survey(replanner, ends.goal) : surveyLargestArea(replanner)).farthest;
  const goal = ends.goal ?? survey(replanner, start).farthest;
  replanner.setPose({ yaw: 0, ...start });
  replanner.setGoal(goal);
  const { path } = replanner.replan();
  const { map_type, lethal_cost_threshold } = replanner.parameters;
  const wallFrom = map_type === "map" ? lethal_cost_threshold : LETHAL_OCCUPANCY;
  return {
    geometry,
    // The simulated world is solid wherever the planner takes the map to be.
    map: new Int8Array(bytes).map((value) => (value >= wallFrom ? LETHAL_OCCUPANCY : value)),
    unmapped: [],
    gone: [],
    walks: walksAcross(path, isOpen),
    start: { yaw: path[0]?.yaw ?? 0, ...start },
    goal,
  };
}

/** How much floor a point reaches, and the farthest place on it, in the open if there is one. */
function survey(replanner: Replanner, from: Point): { area: number; farthest: Point } {
  const { route, costmap } = replanner;
  route.setGoal(from);
  route.settleField();
  const field = route.sampleField({ strideCells: Math.ceil(Math.sqrt(costmap.costs.length / SURVEY_SAMPLES)) });
  if (!field) return { area: 0, farthest: from };
  const { geometry, columns, strideCells, costsMetres } = field;
  let [area, best] = [0, { isOpen: false, metres: 0, point: from }];
  for (const [sample, metres] of costsMetres.entries()) {
    if (!Number.isFinite(metres)) continue;
    area++;
    const cell = (Math.floor(sample / columns) * geometry.width + (sample % columns)) * strideCells;
    const isOpen = costmap.costs[cell] === FREE_COST;
    if (isOpen === best.isOpen ? metres > best.metres : isOpen)
      best = { isOpen, metres, point: geometry.centreOf(cell) };
  }
  return { area, farthest: best.point };
}

function surveyLargestArea(replanner: Replanner): { farthest: Point } {
  const { costs, geometry } = replanner.costmap;
  const random = seededRandom(1);
  const lowest = costs.reduce((a, b) => Math.min(a, b));
  const surveys = Array.from({ length: SEEDS }, () => {
    const cell = costs.indexOf(lowest, Math.floor(random() * costs.length));
    return survey(replanner, geometry?.centreOf(cell < 0 ? costs.indexOf(lowest) : cell) as Point);
  });
  const largest = surveys.reduce((a, b) => (b.area > a.area ? b : a));
  if (largest.area > 0) return largest;
  throw new InputError(
    "The map has no free floor wide enough for the robot. Check its thresholds, or pass -p robot_radius=0.1.",
  );
}

function walksAcross(path: readonly Pose[], isOpen: (point: Point) => boolean): Walk[] {
  const walks: Walk[] = [];
  const taken: Point[] = [path[0], path[path.length - 1]];
  const spacing = Math.ceil(path.length / MAX_WALKS);
  for (let i = spacing >> 1; i < path.length; i++) {
    const { x, y, yaw } = path[i];
    const [dx, dy] = [-Math.sin(yaw) * WALK_REACH_METRES, Math.cos(yaw) * WALK_REACH_METRES];
    const [from, to] = [
      { x: x - dx, y: y - dy },
      { x: x + dx, y: y + dy },
    ];
    if (taken.some((point) => distanceBetween(point, path[i]) < WALK_SPACING_METRES)) continue;
    if (![0, 0.25, 0.5, 0.75, 1].every((fraction) => isOpen(along(from, to, fraction)))) continue;
    walks.push({ from, to, metresPerSecond: 0.4 });
    taken.push(path[i]);
    i += spacing;
  }
  return walks;
}
