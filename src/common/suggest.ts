import { closest, distance } from "fastest-levenshtein";

/** The known name that `name` is probably a misspelling of. */
export function nearestName(name: string, known: readonly string[]): string | undefined {
  if (known.length === 0) return undefined;
  const best = closest(name.toLowerCase(), known);
  // Two edits turn any very short name into any other.
  const allowedEdits = Math.min(name.length - 1, Math.max(2, name.length / 3));
  return distance(name.toLowerCase(), best.toLowerCase()) <= allowedEdits ? best : undefined;
}

/** A sentence that follows "unknown name": the likely spelling, or else all the choices. */
export function suggest(name: string, known: readonly string[]): string {
  const nearest = nearestName(name, known);
  return nearest === undefined ? `Use one of: ${known.join(", ")}.` : `Did you mean "${nearest}"?`;
}
