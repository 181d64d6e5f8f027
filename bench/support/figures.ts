import { cpus } from "node:os";

export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

/** The least value that this share of the values do not exceed. */
export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.max(0, Math.ceil(share * values.length) - 1)];
}

export const median = (values: readonly number[]): number => percentile(values, 0.5);

export function timeMs(run: () => unknown): number {
  const startMs = performance.now();
  run();
  return performance.now() - startMs;
}

/** Three significant digits. */
export const figure = (value: number): string =>
  Number(value.toPrecision(3)).toLocaleString("en-GB", { maximumFractionDigits: 4 });

export function printMachine(): void {
  console.log(`${cpus()[0].model.trim()}, ${cpus().length} cores, Node ${process.versions.node}\n`);
}

/** As Markdown, so that it can go into the docs as it is. */
export function printTable(head: readonly string[], rows: readonly (readonly (string | number)[])[]): void {
  const lines = [head, ...rows].map((row) => row.map((cell) => (typeof cell === "number" ? figure(cell) : cell)));
  const widths = head.map((_, column) => Math.max(...lines.map((line) => line[column].length)));
  lines.splice(
    1,
    0,
    widths.map((width) => "-".repeat(width)),
  );
  console.log(
    `${lines.map((line) => `| ${line.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`).join("\n")}\n`,
  );
}

export type Target = readonly [measure: string, measured: number, bound: "at least" | "at most", limit: number];

export function printTargets(targets: readonly Target[]): void {
  const rows = targets.map(([measure, measured, bound, limit]) => {
    const isMet = bound === "at least" ? measured >= limit : measured <= limit;
    return [measure, measured, `${bound} ${figure(limit)}`, isMet ? "met" : "MISSED"];
  });
  printTable(["Measure", "Measured", "Target", ""], rows);
}
