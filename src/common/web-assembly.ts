import { Buffer } from "node:buffer";

/** Where an exported buffer lies in a kernel's memory. */
export type Address = { readonly value: number };

export interface KernelMemory {
  readonly memory: { readonly buffer: ArrayBuffer };
}

// Node's own types leave this global out.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports?: object) => { exports: unknown };
  Memory: new (pages: { initial: number; maximum: number }) => KernelMemory["memory"];
};

/** Gives undefined where WebAssembly cannot run: no SIMD, `--jitless`, or a cap on address space. */
function attempt<Result>(make: () => Result): Result | undefined {
  try {
    return make();
  } catch {
    return undefined;
  }
}

function compile(base64: string): object | undefined {
  return attempt(() => new WebAssembly.Module(Buffer.from(base64, "base64")));
}

/** The exports of a kernel that brings its own memory, or undefined where it cannot run. */
export function loadKernel<Exports extends KernelMemory>(base64: string): Exports | undefined {
  const module = compile(base64);
  return module && attempt(() => new WebAssembly.Instance(module).exports as Exports);
}

/** One source, as `npm run build:kernel` compiles it to WebAssembly and to JavaScript. */
export interface KernelBuilds {
  readonly KERNEL_BASE64: string;
  instantiatePlain(imports: object): unknown;
}

/** Addresses are signed words. */
export const MAX_KERNEL_BYTES = 2 ** 31 - 2 ** 16;
const PAGE_BYTES = 65_536;

/** Undefined for a kernel that cannot run in WebAssembly here. */
const modules = new Map<KernelBuilds, object | undefined>();

interface Created<Exports> {
  readonly kernel: Exports;
  readonly buffer: ArrayBuffer;
}

/** A kernel on a new, blank memory: in WebAssembly where that can run, and else in JavaScript. */
export function createKernel<Exports>(builds: KernelBuilds, leastBytes: number, host?: object): Created<Exports> {
  const pages = Math.ceil(leastBytes / PAGE_BYTES);
  const isFirst = !modules.has(builds);
  const module = isFirst ? compile(builds.KERNEL_BASE64) : modules.get(builds);
  const created = module && attempt(() => instantiate<Exports>(module, pages, host));
  // Under a cap on address space, each try would cost several garbage collections.
  if (isFirst) modules.set(builds, created && module);
  if (created) return created;
  const buffer = new ArrayBuffer(pages * PAGE_BYTES);
  return { kernel: builds.instantiatePlain({ env: { memory: { buffer } }, host }) as Exports, buffer };
}

function instantiate<Exports>(module: object, pages: number, host: object | undefined): Created<Exports> {
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
  const { exports } = new WebAssembly.Instance(module, { env: { memory }, host });
  return { kernel: exports as Exports, buffer: memory.buffer };
}

/** Lays regions out one after another from an address. `starts` goes by their numbers, and belongs at address 0. */
export function placeRegions(
  first: number,
  sizes: readonly [region: number, bytes: number][],
): { starts: number[]; end: number } {
  const starts = [0];
  let end = first;
  for (const [region, bytes] of sizes) {
    starts[region] = end;
    end += 16 * Math.ceil(bytes / 16);
  }
  return { starts, end };
}
