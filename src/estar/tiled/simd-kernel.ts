import { type Address, type KernelMemory, loadKernel } from "../../common/web-assembly.js";
import { KERNEL_BASE64 } from "./kernel.generated.js";
import { BORDER, EDGE_ENTRIES, KEPT_ENTRIES, MAX_BAND_COLUMNS, SIDE } from "./layout.js";
import type { BandSampler, TileKernel } from "./tile-kernel.js";

interface KernelExports extends KernelMemory {
  readonly VALUES: Address;
  readonly METAS: Address;
  readonly WEIGHT_TABLE: Address;
  readonly HALO: Address;
  readonly EDGES: Address;
  readonly FALLS: Address;
  readonly CHORDS: Address;
  readonly BAND_COSTS: Address;
  readonly BAND_SLOPES_X: Address;
  readonly BAND_SLOPES_Y: Address;
  readonly beginBand: BandSampler["begin"];
  readonly sampleTile: BandSampler["sampleTile"];
  readonly relax: TileKernel["relax"];
  readonly lowerEdges: TileKernel["lowerEdges"];
}

/**
 * The WebAssembly kernel, or undefined where it cannot run.
 * Tiles are copied in and out, so that one small instance serves every planner and none holds WebAssembly memory.
 */
export const simdKernel: TileKernel | undefined = load();

function load(): TileKernel | undefined {
  const kernel = loadKernel<KernelExports>(KERNEL_BASE64);
  if (kernel === undefined) return undefined;
  const { buffer } = kernel.memory;
  return {
    values: new Float64Array(buffer, kernel.VALUES.value, KEPT_ENTRIES),
    metas: new Uint8Array(buffer, kernel.METAS.value, SIDE * SIDE),
    weights: new Float64Array(buffer, kernel.WEIGHT_TABLE.value, 256),
    halo: new Float64Array(buffer, kernel.HALO.value, BORDER),
    edges: new Float64Array(buffer, kernel.EDGES.value, EDGE_ENTRIES),
    falls: new Float64Array(buffer, kernel.FALLS.value, 4),
    relax: kernel.relax,
    lowerEdges: kernel.lowerEdges,
    band: {
      chords: new Int32Array(buffer, kernel.CHORDS.value, 2 * SIDE),
      costs: new Float32Array(buffer, kernel.BAND_COSTS.value, SIDE * MAX_BAND_COLUMNS),
      slopesX: new Float32Array(buffer, kernel.BAND_SLOPES_X.value, SIDE * MAX_BAND_COLUMNS),
      slopesY: new Float32Array(buffer, kernel.BAND_SLOPES_Y.value, SIDE * MAX_BAND_COLUMNS),
      begin: kernel.beginBand,
      sampleTile: kernel.sampleTile,
    },
  };
}
