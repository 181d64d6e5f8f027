// The SIMD inflater's sizes. Its kernel is compiled against this file too.

/** The distances along columns are worked out for so many rows at a time. */
export const BAND_ROWS = 16;
/** In cells. The work grows with the reach. Beyond this, `RowInflater` takes over. */
export const MAX_REACH = 31;
/** The table of costs has so many rows and columns. */
export const TABLE_SIDE = MAX_REACH + 1;
export const MAX_WIDTH = 16_384;
