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

it.each([
  ..."Größe GRÖSSE Füße estação AÇÕES créée pääovi jäähdytys Ålesund þýðing señal ¿qué? «entrée» ñandú Süßwaren".split(
    " ",
  ),
  ...["salle à manger", "Île d'été", "20 °C", "5 m²", "n°\u00a03", "\u00a0\u00a0é", "þú í húsið við ána"],
])("reads the Latin-1 name %s", (name) => {
  expect(readText(saved(Buffer.from(`name: ${name}\n`, "latin1")))).toBe(`name: ${name}\n`);
});

it.each([
  ["Windows-1251", ["f1eaebe0e4", "c4eeea2031", "f6e5f55fc0", "e4ee"]],
  ["KOI8-R", ["d3cbccc1c4"]],
  ["GBK", ["b2d6bfe2", "c3c5", "41c7f8", "31bac5c3c5", "b3e4b5e7d7ae", "646f636bb6fe"]],
  ["Shift JIS", ["91718cc9", "83688362834e", "924941", "c4deafb8"]],
  ["EUC-KR", ["c3a2b0ed", "b9ae"]],
  ["Big5", ["addcae77"]],
  ["Windows-1253", ["e1f0efe8deeae7"]],
])("asks for UTF-8 for names in %s, and lets comments be", (_, names) => {
  for (const hex of names) {
    const after = (text: string) =>
      saved(Buffer.concat([Buffer.from(text), Buffer.from(hex, "hex"), Buffer.from("\n")]));
    expect(() => readText(after("cost: 1\r\nname: ")), hex).toThrow(/run.dat:2: .*Save the file as UTF-8/);
    expect(readText(after("cost: 1 # "))).toMatch(/^cost: 1 # /);
  }
});
