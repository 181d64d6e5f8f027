import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder } from "./cli.js";

/** Writes a file that is removed when the current test ends, and returns its path. */
export function saved(content: Uint8Array | string, name = "run.dat", folder = scratchFolder()) {
  // Overwriting a file makes ext4 wait for the disk, which replacing it does not.
  rmSync(join(folder, name), { force: true });
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

const wide = (text: string) => Buffer.from(text, "utf16le");

/** The same text as editors on different systems store it. */
export const ENCODINGS: [string, (text: string) => Buffer][] = [
  ["UTF-8", (text) => Buffer.from(text)],
  ["a byte-order mark", (text) => Buffer.from(`\ufeff${text}`)],
  ["UTF-16, little-endian, with CRLF", (text) => wide(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
  ["UTF-16, big-endian", (text) => wide(`\ufeff${text}`).swap16()],
  ["UTF-16 with no mark", wide],
  ["Latin-1", (text) => Buffer.from(text, "latin1")],
  ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["CR", (text) => Buffer.from(text.replaceAll("\n", "\r"))],
];
