import type { IntList } from "./dirty-cells.js";

/** A beam this near a mark passes through it. */
export const THROUGH_METRES = 0.01;
/** The beams this near a mark must all pass it too, or it may be on a surface that they graze. */
export const GUARD_METRES = 0.03;
/** A beam has passed a mark when it ends this far beyond. */
export const BEYOND_METRES = 0.08;
/** Less will do for a beam that ends on the floor, which is never far behind a low mark. */
export const BEYOND_TO_FLOOR_METRES = 0.04;

// What one observation adds to the doubt about a mark.
export const GONE = 1;
/** Beams passed, but so far apart that a thin thing could stand between them. */
export const MISSED = 0.34;
export const UNSEEN = 0;
/** A beam ended at the mark, so earlier misses count for nothing. */
export const STILL_THERE = -1;

/** What one scan or cloud shows of the marks around it. Each method takes the mark that starts at `at`. */
export interface View {
  /** `GONE`, `MISSED`, `UNSEEN` or `STILL_THERE`. */
  judge(marks: Float64Array, at: number): number;
  /** How near to the mark a beam comes and then ends beyond it. Past `THROUGH_METRES` it may answer infinity. */
  missMetres(marks: Float64Array, at: number): number;
  /** Writes the `SLACK`, `STRETCH` and `TALLNESS` of the mark that a beam makes, whose `CELL` is already written. */
  describe(beam: number, marks: Float64Array, at: number): void;
  /** Adds enough beams to cover the floor that all of them cross. */
  listOpenBeams(beams: IntList): void;
}
