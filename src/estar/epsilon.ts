/** Values closer than this are the same value. */
export const EPSILON = 1000 * Number.EPSILON;

/** Equality is tested first, because ∞ − ∞ is NaN. */
export function isClose(a: number, b: number): boolean {
  return a === b || Math.abs(a - b) < EPSILON;
}
