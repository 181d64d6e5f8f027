// Compiles each kernel into a module of text, so that the planner loads it without touching a file.
// With --check, it only fails if such a module is out of date. With --names, a profiler can name the functions.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import { transformSync } from "esbuild";

const { values: options } = parseArgs({ options: { check: { type: "boolean" }, names: { type: "boolean" } } });

const FLAGS = ["-O3", "--runtime", "stub", "--noAssert", "--outFile", "kernel.wasm"];
if (options.names) FLAGS.push("--debug");
const SIMD = ["--enable", "simd"];
const GIVEN_MEMORY = ["--importMemory"];
/** In instructions. */
const INLINED_SIZE = 1500;
const FEATURES =
  binaryen.Features.BulkMemory |
  binaryen.Features.BulkMemoryOpt |
  binaryen.Features.NontrappingFPToInt |
  binaryen.Features.SignExt;

async function compile(folder: string, flags: string[]): Promise<Uint8Array> {
  let binary: Uint8Array | undefined;
  const { error } = await asc.main(["assembly/kernel.ts", "--baseDir", folder, ...FLAGS, ...flags], {
    stderr: process.stderr,
    writeFile: (_name, contents) => {
      if (typeof contents !== "string") binary = contents;
    },
  });
  if (error || binary === undefined) throw error;
  return binary;
}

function declareBinary(binary: Uint8Array): string {
  return `export const KERNEL_BASE64: string =\n  "${Buffer.from(binary).toString("base64")}";\n`;
}

/** For a kernel that has a twin in TypeScript. */
async function toWebAssembly(folder: string): Promise<string> {
  return declareBinary(await compile(folder, SIMD));
}

/** For a kernel that also compiles without SIMD, which binaryen can translate into JavaScript. */
async function toBoth(folder: string): Promise<string> {
  const script = binaryen.readBinaryWithFeatures(await compile(folder, GIVEN_MEMORY), FEATURES).emitAsmjs();
  const body = script.slice(0, script.indexOf("var memasmFunc")).replace(/^import .*$/gm, "");
  const plain = transformSync(`function instantiate(imports) { ${body} return asmFunc(imports); }`, { minify: true });
  const binary = inlined(await compile(folder, [...SIMD, ...GIVEN_MEMORY]));
  return `// @ts-nocheck\n${declareBinary(binary)}export const instantiatePlain: (imports: object) => unknown = ${plain.code}`;
}

/** V8 inlines no WebAssembly, and AssemblyScript's own way fails on a function that reads a field. */
function inlined(binary: Uint8Array): Uint8Array {
  const module = binaryen.readBinaryWithFeatures(binary, FEATURES | binaryen.Features.SIMD128);
  binaryen.setAlwaysInlineMaxSize(INLINED_SIZE);
  binaryen.setAllowInliningFunctionsWithLoops(true);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setDebugInfo(options.names === true);
  module.runPasses(["inlining-optimizing", "inlining-optimizing"]);
  return module.emitBinary();
}

const KERNELS = { "estar/tiled": toWebAssembly, "costmap/master": toBoth, "costmap/sensing": toBoth };

for (const [name, build] of Object.entries(KERNELS)) {
  const folder = join(import.meta.dirname, "../src", name);
  const modulePath = join(folder, "kernel.generated.ts");
  const text = `// Made from assembly/kernel.ts by \`npm run build:kernel\`.\n${await build(folder)}`;
  if (!options.check) writeFileSync(modulePath, text);
  else if (readFileSync(modulePath, "utf8") !== text)
    throw new Error(`The kernel of ${name} is stale. Run: npm run build:kernel`);
}
