import { truncateSync } from "node:fs";
import { expect, it } from "vitest";
import { LIMITS } from "../../src/common/limits.js";
import { readText } from "../../src/files/text.js";
import { scratchFolder } from "../support/cli.js";
import { ENCODINGS, saved } from "../support/saved.js";

it.each(ENCODINGS)("reads text saved with %s", (_, encode) => {
  const text = "# Größe\nname: café\n";
  expect(readText(saved(encode(text)))).toBe(text);
});

it("keeps a UTF-8 value beside a Latin-1 comment", () => {
  const bytes = Buffer.concat([Buffer.from("# Größe\n", "latin1"), Buffer.from("image: étage.pgm\n")]);
  expect(readText(saved(bytes))).toBe("# Größe\nimage: étage.pgm\n");
});

it("names the cause when there is no text to read", () => {
  expect(() => readText("/no/such/file")).toThrow(/Cannot read \/no\/such\/file: there is no such file/);
  expect(() => readText(scratchFolder())).toThrow(/it is a folder/);
  expect(() => readText(saved("\x7fELF\0\0"))).toThrow(/not a text file/);
  expect(() => readText(saved(Buffer.from([0xff, 0xfe, 0, 0, 97, 0, 0, 0])))).toThrow(/UTF-32/);
});

it("refuses a file past the limit", () => {
  const path = saved("");
  truncateSync(path, LIMITS.textFileBytes + 1);
  expect(() => readText(path)).toThrow(/larger than the limit of 64 MiB/);
});
