/** Text that is safe to show: control characters from users' files become escapes that a terminal will not act on. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])[\p{Cc}\p{Bidi_Control}]/gu, escapeCharacter);
}

const escapeCharacter = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

export function printLines(lines: readonly string[]): void {
  console.log(printable(lines.join("\n")));
}

const jsonOf = (value: unknown): string =>
  printable(JSON.stringify(value, (_, item) => (typeof item === "bigint" ? String(item) : item)));

/** One line of JSON on standard output. Infinite numbers become null, and a bigint becomes a string. */
export function printJson(value: unknown): void {
  console.log(jsonOf(value));
}

/** As `printJson`, with one more key, whose items together may be longer than a string can be. */
export function printJsonWithList(value: object, key: string, items: readonly unknown[]): void {
  process.stdout.write(jsonOf({ ...value, [key]: [] }).slice(0, -"]}".length));
  for (const [index, item] of items.entries()) process.stdout.write(`${index > 0 ? "," : ""}${jsonOf(item)}`);
  process.stdout.write("]}\n");
}

export function printWarning(text: string): void {
  // At a terminal, a progress bar may be on the line.
  console.error(`${process.stderr.isTTY ? "\r\x1b[K" : ""}warning: ${printable(text)}`);
}

/** Rows as lines, with each column as wide as its widest cell. */
export function alignColumns(rows: readonly (readonly string[])[], rightAligned: readonly number[] = []): string[] {
  const cells = rows.map((row) => row.map((cell) => printable(cell).replace(/[\n\t]/g, escapeCharacter)));
  const widths: number[] = [];
  for (const row of cells)
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  const pad = (cell: string, column: number): string =>
    rightAligned.includes(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return cells.map((row) => row.map(pad).join("  ").trimEnd());
}
