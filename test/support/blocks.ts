// The examples in a page of the docs. Free of vitest, so that scripts can use it.
import { readFileSync } from "node:fs";
import { join } from "node:path";

/** The fenced blocks of a page. `words` are what follows the language on the fence's line. */
export function fencedBlocks(page: string) {
  const text = readFileSync(join(import.meta.dirname, "../..", page), "utf8");
  return [...text.matchAll(/^```(\w*)(.*)\n([\s\S]*?)^```$/gm)].map((match) => ({
    language: match[1],
    words: match[2].trim().split(/\s+/),
    code: match[3],
    line: text.slice(0, match.index).split("\n").length,
  }));
}

export type Block = ReturnType<typeof fencedBlocks>[number];

export const setting = (block: Block, name: string) =>
  block.words.find((word) => word.startsWith(`${name}=`))?.slice(name.length + 1);

/** Matches the whole of an output, with `...` standing for anything. */
export function outputPattern(expected: string) {
  const pieces = expected.trim().split(/\s*\.\.\.\s*/);
  return new RegExp(`^${pieces.map((piece) => piece.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("[^]*")}$`);
}
