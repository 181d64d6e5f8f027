/**
 * The Replanner and map files. Import from `wayfront`.
 * @module wayfront
 */
export { InputError } from "./common/input-error.js";
export type { GridPatch, LaserScan, OccupancyGrid, PointCloud } from "./costmap/types.js";
export type { Point, Pose, Transform } from "./geometry/types.js";
export { type LoadedMap, loadMap, saveMap } from "./maps/index.js";
export type { Parameters } from "./parameters/schema.js";
export type { LocalField } from "./replanner/local-field.js";
export { Replanner, type ReplannerEvents } from "./replanner/replanner.js";
export type { Budget, Goal, PlanResult, PlanStatus } from "./replanner/types.js";
