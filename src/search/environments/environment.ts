import type { SearchProblem } from "../problem.js";

/** A small world to try searches on. Its nodes are their own names. */
export interface Environment extends SearchProblem<string> {
  readonly name: string;
  /** What the start adds to the cost that `wayfront search` prints. */
  readonly startCost: number;
  /** A path in words, one for each node. */
  steps(path: readonly string[]): string[];
  /** Lines that show a path. None if the world has no picture. */
  draw(path: readonly string[]): string[];
}
