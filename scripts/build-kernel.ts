// Compiles each SIMD kernel into a module of text, so that the planner loads it without touching a file.
// With --check, it only fails if such a module is out of date.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import asc from "assemblyscript/asc";

const FLAGS = ["-O3", "--enable", "simd", "--runtime", "stub", "--noAssert", "--outFile", "kernel.wasm"];

for (const name of ["estar/tiled", "costmap"]) {
  const folder = join(import.meta.dirname, "../src", name);
  const modulePath = join(folder, "kernel.generated.ts");
  let binary: Uint8Array | undefined;
  const { error } = await asc.main(["assembly/kernel.ts", "--baseDir", folder, ...FLAGS], {
    stderr: process.stderr,
    writeFile: (_name, contents) => {
      if (typeof contents !== "string") binary = contents;
    },
  });
  if (error || binary === undefined) throw error;

  const text = `// Made from assembly/kernel.ts by \`npm run build:kernel\`.
export const KERNEL_BASE64: string =
  "${Buffer.from(binary).toString("base64")}";
`;
  if (!process.argv.includes("--check")) writeFileSync(modulePath, text);
  else if (readFileSync(modulePath, "utf8") !== text)
    throw new Error(`The kernel of ${name} is stale. Run: npm run build:kernel`);
}
