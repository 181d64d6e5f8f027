import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { type Block, fencedBlocks, outputPattern, setting } from "./blocks.js";
import { cliPath, repositoryRoot } from "./cli.js";

export { fencedBlocks };

/** A folder like a user's project: the built package is installed in it, and `wayfront` is in `bin/`. */
function makeProject() {
  const folder = mkdtempSync(join(tmpdir(), "wayfront-docs-"));
  for (const name of ["node_modules", "bin"]) mkdirSync(join(folder, name));
  symlinkSync(repositoryRoot, join(folder, "node_modules/wayfront"));
  for (const name of ["vitest", "@types"]) {
    symlinkSync(join(repositoryRoot, "node_modules", name), join(folder, "node_modules", name));
  }
  symlinkSync(cliPath, join(folder, "bin/wayfront"));
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  return folder;
}

function commandFor(block: Block, folder: string): string[] {
  if (block.language === "sh") return ["bash", "-e", "-o", "pipefail", "-c", block.code];
  const isTest = block.code.includes('from "vitest"');
  const file = `line-${block.line}${isTest ? ".test" : ""}.js`;
  writeFileSync(join(folder, file), transformSync(block.code, { loader: "ts" }).code);
  return [process.execPath, ...(isTest ? ["node_modules/vitest/vitest.mjs", "run"] : []), file];
}

function runIn(folder: string, [command, ...args]: string[]) {
  const env = { ...process.env, PATH: `${join(folder, "bin")}:${process.env.PATH}`, FORCE_COLOR: "0" };
  return spawnSync(command, args, { cwd: folder, env, encoding: "utf8", timeout: 110_000 });
}

/**
 * Defines a test for each `ts` and `sh` block of a page, and one that type-checks the `ts` blocks. They run in page
 * order in one scratch project, which `prepare` may fill first. Words after a fence's language:
 *
 * - `file=NAME` (any language): the block is saved under that name, not run.
 * - `skip`: not run. `exit=N`: the exit status to expect, in place of 0.
 * - `text output`: all that the block before it prints to standard output. `...` stands for anything.
 *
 * A `ts` block that imports vitest is run by vitest.
 */
export function testExamples(page: string, prepare?: (folder: string) => unknown) {
  describe(`examples in ${page}`, () => {
    const blocks = fencedBlocks(page);
    const isExample = (block: Block) =>
      ["ts", "sh"].includes(block.language) && !block.words.includes("skip") && !setting(block, "file");
    let folder: string;
    beforeAll(async () => {
      folder = makeProject();
      for (const block of blocks) {
        const name = setting(block, "file");
        if (name === undefined) continue;
        mkdirSync(dirname(join(folder, name)), { recursive: true });
        writeFileSync(join(folder, name), block.code);
      }
      await prepare?.(folder);
    });
    afterAll(() => rmSync(folder, { recursive: true, force: true }));

    blocks.forEach((block, index) => {
      if (!isExample(block)) return;
      it(`runs the ${block.language} block at line ${block.line}`, () => {
        const { status, stdout, stderr } = runIn(folder, commandFor(block, folder));
        expect(status, stdout + stderr).toBe(Number(setting(block, "exit") ?? 0));
        const next = blocks[index + 1];
        if (next?.words.includes("output")) expect(stdout.trim()).toMatch(outputPattern(next.code));
      });
    });

    const typed = blocks.filter((block) => isExample(block) && block.language === "ts");
    if (typed.length === 0) return;
    it("type-checks its ts blocks", () => {
      for (const block of typed) writeFileSync(join(folder, `line-${block.line}.mts`), block.code);
      const compiler = join(repositoryRoot, "node_modules/typescript/bin/tsc");
      const flags = "--noEmit --strict --skipLibCheck --module nodenext --target es2023 --lib es2023 --types node";
      const files = typed.map((block) => `line-${block.line}.mts`);
      expect(runIn(folder, [process.execPath, compiler, ...flags.split(" "), ...files]).stdout).toBe("");
    });
  });
}
