// What a scan or a cloud shows of a mark. The kernel is compiled against this file too.

/** A beam this near a mark passes through it. */
export const THROUGH_METRES = 0.01;
/** A beam has passed a mark when it ends this far beyond. */
export const BEYOND_METRES = 0.08;
/** Less will do for a beam that ends on the floor, which is never far behind a low mark. */
export const BEYOND_TO_FLOOR_METRES = 0.04;

// What one observation adds to the doubt about a mark.
export const GONE = 1.0;
/** Beams passed, but so far apart that a thin thing could stand between them. */
export const MISSED = 0.34;
export const UNSEEN = 0.0;
/** A beam ended at the mark, so earlier misses count for nothing. */
export const STILL_THERE = -1.0;
