import { Buffer } from "node:buffer";
import { KERNEL_BASE64 } from "./kernel.generated.js";
import { BORDER, EDGE_ENTRIES, SIDE, SLOTS } from "./layout.js";
import type { TileKernel } from "./tile-kernel.js";

type Address = { readonly value: number };

interface KernelExports {
  readonly memory: { readonly buffer: ArrayBuffer };
  readonly VALUES: Address;
  readonly METAS: Address;
  readonly WEIGHT_TABLE: Address;
  readonly HALO: Address;
  readonly EDGES: Address;
  readonly FALLS: Address;
  readonly relax: TileKernel["relax"];
  readonly lowerEdges: TileKernel["lowerEdges"];
}

// Node's own types leave this global out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: KernelExports };
};

/**
 * The WebAssembly kernel, or undefined where it cannot run: no SIMD, `--jitless`, or a cap on address space.
 * Tiles are copied in and out, so that one small instance serves every planner and none holds WebAssembly memory.
 */
export const simdKernel: TileKernel | undefined = load();

function load(): TileKernel | undefined {
  let kernel: KernelExports;
  try {
    kernel = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(KERNEL_BASE64, "base64"))).exports;
  } catch {
    return undefined;
  }
  const { buffer } = kernel.memory;
  return {
    values: new Float64Array(buffer, kernel.VALUES.value, SLOTS),
    metas: new Uint8Array(buffer, kernel.METAS.value, SIDE * SIDE),
    weights: new Float64Array(buffer, kernel.WEIGHT_TABLE.value, 256),
    halo: new Float64Array(buffer, kernel.HALO.value, BORDER),
    edges: new Float64Array(buffer, kernel.EDGES.value, EDGE_ENTRIES),
    falls: new Float64Array(buffer, kernel.FALLS.value, 4),
    relax: kernel.relax,
    lowerEdges: kernel.lowerEdges,
  };
}
