import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, it } from "vitest";
import { parseNumber, parsePose } from "../../src/cli/options.js";
import { alignColumns, printable } from "../../src/cli/output.js";
import { shellQuote } from "../../src/common/shell-quote.js";

it("quotes words so that a shell gives them back unchanged", () => {
  const words = ["", "~", "a=b", "é", "line\nbreak", ...fc.sample(fc.string(), 200)];
  const printed = execFileSync("sh", ["-c", `printf '%s\\0' ${words.map(shellQuote).join(" ")}`], { encoding: "utf8" });
  expect(printed.split("\0").slice(0, -1)).toEqual(words);
});

it("escapes what a terminal would act on, and nothing else", () => {
  expect(printable("é\x1b[2J\x9b\r\u202e\n")).toBe("é\\u001b[2J\\u009b\\u000d\\u202e\n");
});

it("aligns columns", () => {
  expect(
    alignColumns(
      [
        ["a", "1", ""],
        ["bcd", "20", "e"],
      ],
      [1],
    ),
  ).toEqual(["a     1", "bcd  20  e"]);
});

it("parses poses and numbers, and refuses what is nearly one", () => {
  expect([parsePose("(-1.5, 2)"), parsePose("1e1,.5,-3")]).toEqual([
    { x: -1.5, y: 2 },
    { x: 10, y: 0.5, yaw: -3 },
  ]);
  for (const text of ["1", "1,", "1,5,2,5", "NaN,0", "1e999,0", "0x10,1"]) expect(() => parsePose(text)).toThrow(/X,Y/);
  for (const text of ["", "1,5", "2s"]) expect(() => parseNumber(text)).toThrow(/a number/);
});
