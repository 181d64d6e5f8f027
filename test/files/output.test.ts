import { spawn } from "node:child_process";
import { once } from "node:events";
import { linkSync, lstatSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { AtomicFile, checkOutput, writeAtomically } from "../../src/files/output.js";
import { repositoryRoot, scratchFolder } from "../support/cli.js";
import { saved } from "../support/saved.js";

it("leaves the old file until the new one is committed", () => {
  const path = saved("old", "out");
  const [dropped, kept] = [new AtomicFile(path), new AtomicFile(path)];
  dropped.write("dropped");
  kept.write("new");
  dropped.discard();
  expect(readFileSync(path, "utf8")).toBe("old");
  kept.commit();
  expect(readFileSync(path, "utf8")).toBe("new");
  expect(readdirSync(dirname(path))).toEqual(["out"]);
});

it("never replaces an input, under any name", () => {
  const input = saved("precious", "map.pgm");
  symlinkSync(input, `${input}.soft`);
  linkSync(input, `${input}.hard`);
  for (const path of [input, `${input}.soft`, `${input}.hard`, `${dirname(input)}/./map.pgm`]) {
    expect(() => writeAtomically(path, "", { inputs: ["absent", input] })).toThrow(/would replace the input/);
  }
  expect(readFileSync(input, "utf8")).toBe("precious");
});

it("writes through a link instead of replacing it", () => {
  const target = saved("old");
  symlinkSync(target, `${target}.link`);
  writeAtomically(`${target}.link`, "new");
  expect([lstatSync(`${target}.link`).isSymbolicLink(), readFileSync(target, "utf8")]).toEqual([true, "new"]);
});

it("says beforehand what cannot be written", () => {
  const folder = scratchFolder();
  expect(() => checkOutput(folder)).toThrow(/names a folder/);
  expect(() => checkOutput("")).toThrow(/an empty name/);
  expect(() => checkOutput(join(saved(""), "out.png"))).toThrow(/is not a folder/);
  expect(() => checkOutput(join(folder, "absent/out.png"))).toThrow(/no such file or folder/);
});

it.each(["SIGINT", "SIGTERM"] as const)(
  "leaves nothing behind after %s, which still ends the process",
  async (signal) => {
    const folder = scratchFolder();
    const script = `const { AtomicFile } = await import(process.argv[1]);
    new AtomicFile("out").write("half"); console.log("ready"); setInterval(() => {}, 1000);`;
    const child = spawn(
      process.execPath,
      ["--input-type=module", "-e", script, join(repositoryRoot, "dist/files/output.js")],
      { cwd: folder },
    );
    await once(child.stdout, "data");
    expect(readdirSync(folder)).toHaveLength(1);
    const repeating = setInterval(() => child.kill(signal));
    child.on("exit", () => clearInterval(repeating));
    expect(await once(child, "exit")).toEqual([null, signal]);
    expect(readdirSync(folder)).toEqual([]);
  },
);
