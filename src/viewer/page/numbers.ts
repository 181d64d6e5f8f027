/** The least of 1, 2, 5, 10, 20... that is at least `value`. */
export function roundUpNicely(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([1, 2, 5].find((step) => step * decade >= value) ?? 10);
}

/** Without the noise of binary fractions. */
export const formatRound = (value: number): string => String(Number(value.toPrecision(6)));
export const formatMetres = (metres: number): string => `${metres.toFixed(2)} m`;
export const formatMs = (ms: number): string => `${ms.toFixed(ms < 10 ? 2 : ms < 100 ? 1 : 0)} ms`;
export const formatCount = (count: number): string => count.toLocaleString("en");

export function formatClock(seconds: number): string {
  const tenths = Math.round(seconds * 10);
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, "0")}`;
}
