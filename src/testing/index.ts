/**
 * Replay in a test. Import from `wayfront/testing`.
 * @module testing
 */
export type { Clearance } from "../replay/clearance.js";
export type { Expectation, Expectations, Region, TimeWindow } from "../replay/expectations/schema.js";
export type { FixedTransform, Place, ReplayOptions, TopicOverrides } from "../replay/options.js";
export type { Fault, Outcome, Replan } from "../replay/replan.js";
export type { Blockage, Choices, MissionState, PlanComparison, PlanFigures } from "../replay/result.js";
export { type DrawnGrid, type DrawOptions, drawGrid } from "./draw-grid.js";
export { matchers, type ReplayMatchers } from "./matchers.js";
export { RecordingBuilder } from "./recording-builder.js";
export { type ReplayResult, replay } from "./replay.js";
