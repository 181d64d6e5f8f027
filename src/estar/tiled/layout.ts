// How one tile lies in memory. The SIMD kernel is compiled against this file too.

export const SIDE_BITS = 5;
/** Cells along one side of a tile. */
export const SIDE = 1 << SIDE_BITS;
/** A tile's cells are ringed by a halo: a copy of its neighbours' edge values, so that it can be solved alone. */
export const STRIDE = SIDE + 2;
export const SLOTS = STRIDE * STRIDE;
/** Kept values are followed by the tile's metas, eight to an entry. On the grid, each of their rows is a cache miss. */
export const KEPT_ENTRIES = SLOTS + (SIDE * SIDE) / 8;
/** The slot of the tile's cell (0, 0). */
export const FIRST_SLOT = STRIDE + 1;

/** A value counts as improvable only if it would fall below this share of itself, so rounding cannot keep a tile busy. */
export const IMPROVEMENT = 1 - 1.5e-14;
/** An edge is passed on only if it falls below this share of itself. Errors add up once a tile along a route. */
export const EDGE_IMPROVEMENT = 1 - 1e-12;

/**
 * A border lists a tile's four sides, `SIDE` entries each: left, right, bottom, top. Side s faces side s ^ 1.
 * A blocked cell is NaN there, so it never looks as if a wave could lower it or had come through it.
 */
export const BORDER = 4 * SIDE;
/** A tile's edges are its own border, and then the lowest value of each side. */
export const EDGE_ENTRIES = BORDER + 4;

/** The widest disc that the SIMD kernel samples. */
export const MAX_BAND_COLUMNS = 1024;
