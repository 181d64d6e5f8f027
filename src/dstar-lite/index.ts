/**
 * D* Lite on any graph. Import from `wayfront/dstar-lite`.
 * @module dstar-lite
 */
export { InputError } from "../common/input-error.js";
export type { SearchBudget } from "../search/budget.js";
export type { XY } from "../search/distances.js";
export type { SearchResult } from "../search/problem.js";
export { CellGraph, type EdgeChange } from "./cell-graph.js";
export { DStarLite } from "./dstar-lite.js";
export type { DStarLiteGraph } from "./graph.js";
