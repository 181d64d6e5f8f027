export { InputError } from "./common/input-error.js";
export type { GridPatch, LaserScan, OccupancyGrid, Point, Pose, Transform } from "./costmap/types.js";
export { type LoadedMap, loadMap, saveMap } from "./maps/index.js";
export type { Parameters } from "./parameters/schema.js";
export { Replanner, type ReplannerEvents } from "./replanner/replanner.js";
export type { Budget, Goal, PlanResult, PlanStatus } from "./replanner/types.js";
