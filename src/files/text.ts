import { isUtf8 } from "node:buffer";
import { InputError } from "../common/input-error.js";
import { LIMITS } from "../common/limits.js";
import { readBytes, startsWith } from "./bytes.js";
import { findForeignLine } from "./code-pages.js";

/** The text of a file as `decodeText` gives it. Every kind of text file is read through here. */
export function readText(path: string): string {
  return decodeText(readBytes(path, LIMITS.textFileBytes), path);
}

/** Decodes UTF-8, UTF-16 or Latin-1, drops byte-order marks, and makes every line end `\n`. */
export function decodeText(bytes: Buffer, name: string): string {
  if (startsWith(bytes, "\xff\xfe\0\0") || startsWith(bytes, "\0\0\xfe\xff")) {
    throw new InputError(`${name} is in UTF-32. Save it as UTF-8.`);
  }
  const text = tidyText(decodeLeniently(bytes));
  if (text.includes("\0")) throw new InputError(`${name} is not a text file. Check that it is the file you meant.`);
  const line = wideEncodingOf(bytes) || isUtf8(bytes) ? undefined : findForeignLine(bytes);
  if (line === undefined) return text;
  throw new InputError(
    `${name}:${line}: This line is in a legacy encoding, such as Windows-1251, GBK or Shift JIS. Save the file as UTF-8.`,
  );
}

/** The first lines of a file of any kind, to recognise it by. */
export const peekText = (head: Buffer): string => tidyText(decodeLeniently(head));

/** The UTF-16 byte order that a mark shows, or else the zero byte of a first character in ASCII. */
function wideEncodingOf(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (startsWith(bytes, "\xff\xfe") || (bytes[0] > 0 && bytes[1] === 0)) return "utf-16le";
  if (startsWith(bytes, "\xfe\xff") || (bytes[0] === 0 && bytes[1] > 0)) return "utf-16be";
  return undefined;
}

/** Joined files have marks in the middle, and DOS tools end a file with Ctrl-Z. */
function tidyText(text: string): string {
  const tidy = text.replaceAll("\ufeff", "").replace(/\r\r?\n|\r/g, "\n");
  return tidy.endsWith("\x1a") ? tidy.slice(0, -1) : tidy;
}

function decodeLeniently(bytes: Buffer): string {
  const wide = wideEncodingOf(bytes);
  if (wide !== undefined) return new TextDecoder(wide).decode(bytes);
  if (isUtf8(bytes)) return bytes.toString("utf8");
  // Run by run, so that one Latin-1 comment does not garble a UTF-8 path elsewhere in the file.
  return bytes.toString("latin1").replace(/[\x80-\xff]+/g, (run) => {
    const runBytes = Buffer.from(run, "latin1");
    return isUtf8(runBytes) ? runBytes.toString("utf8") : run;
  });
}
