import { Buffer } from "node:buffer";

/** Where an exported buffer lies in a kernel's memory. */
export type Address = { readonly value: number };

export interface KernelMemory {
  readonly memory: { readonly buffer: ArrayBuffer };
}

// Node's own types leave this global out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: unknown };
};

/** A compiled kernel's exports, or undefined where it cannot run: no SIMD, `--jitless`, or a cap on address space. */
export function loadKernel<Exports extends KernelMemory>(base64: string): Exports | undefined {
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(base64, "base64"))).exports as Exports;
  } catch {
    return undefined;
  }
}
