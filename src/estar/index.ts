/**
 * E* on any graph. Import from `wayfront/estar`.
 * @module estar
 */
export { InputError } from "../common/input-error.js";
export type { XY } from "../search/distances.js";
export { compareWithFreshPlan, type Mismatch } from "./compare.js";
export type { CarrotItem, CarrotOptions, CarrotTrace, Gradient } from "./descent.js";
export { EStar, type Link, type VertexFlag } from "./estar.js";
export { type CellRange, type CellStatus, EStarGrid, type EStarGridOptions, type RegionCell } from "./estar-grid.js";
export { alphaKernel, type Kernel, type KernelResult, lsmKernel, nf1Kernel, type Propagator } from "./kernels.js";
export type { Neighbourhood } from "./lattice.js";
export type { EStarOptions } from "./options.js";
export {
  bluntRiskMap,
  bufferZone,
  constantRiskMap,
  invertRiskMap,
  type RiskCurve,
  type RiskMap,
  sigmaRiskMap,
  spikeRiskMap,
} from "./risk.js";
export type { WavefrontView } from "./wavefront.js";
