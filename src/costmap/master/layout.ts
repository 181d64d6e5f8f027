// How the master grid lies in its kernel's memory. The kernel is compiled against this file too.

// The regions whose size varies. Each one's address is in the word of its number.
/** A byte for each cell. */
export const COSTS = 1;
/** Likewise, the cost that the map and the zones give a cell before inflation. It is 0 for a source, and for most others. */
export const BASE_COSTS = 2;
/** A bit for each cell, in strips 32 columns wide. A strip's rows are adjacent, and blank rows lie between strips. */
export const SOURCES = 3;
/** Likewise, for the cells that neither the map nor a sensor knows. */
export const UNKNOWNS = 4;
/** Row-major, a bit for each block that must be worked out again. Each row starts a word. */
export const DIRTY_BLOCKS = 5;
/** A bit for each row that has such a block. */
export const DIRTY_ROWS = 6;
/** Inflation's cost, by the squared distance to a source. */
export const COST_BY_SQUARE = 7;
/** By the rows to a source, how many columns to each side it inflates. */
export const HALF_CHORDS = 8;
/** The `runs` and `previousCosts` of `CellChanges`. */
export const RUNS = 9;
export const PREVIOUS_COSTS = 10;
/** For each block of a row, which band it was last measured for. */
export const BAND_STAMPS = 11;
/** For each block of a row and each row of the band, how many rows away each column's nearest source is. */
export const ROWS_AWAY = 12;
export const ENVELOPE = 13;
/** The inflation of the piece of a row in hand, with the reach and a strip more to each side. */
export const ROW_COSTS = 14;
/** For each of up to `CHORD_ROWS` rows, the first cell that is asked for and the one after the last. */
export const CHORDS = 15;
/** For each run of cells on them that do not block: its row, and its own first cell and the one after its last. */
export const OPEN_RUNS = 16;

export const STATE_ADDRESS = 128;
/** By the columns and then the rows to a source. */
export const COST_TABLE_ADDRESS = 256;
export const TABLE_SIDE = 32;
/** The rows to the nearest source, for each column of one strip. */
export const STRIP_ROWS_ADDRESS = COST_TABLE_ADDRESS + TABLE_SIDE * TABLE_SIDE;
export const REGIONS_ADDRESS = STRIP_ROWS_ADDRESS + 4 * 32;

/** A block is this many cells of a row. */
export const BLOCK_BITS = 4;
export const BLOCK = 1 << BLOCK_BITS;
/** A longer span is inflated in pieces. */
export const PIECE_COLUMNS = 4096;

/** With SIMD, a band of this many rows is measured at a time. */
export const BAND_ROWS = 16;
/** Beyond these, in cells, rows are inflated one by one. */
export const MAX_BAND_REACH = TABLE_SIDE - 1;
export const MAX_BAND_WIDTH = 16_384;
/** A band has this many blocks beyond each side of the grid. */
export const BAND_MARGIN_BLOCKS = 3;
/** Of an entry of `ENVELOPE`. */
export const SITE_BYTES = 12;

/** Open runs are listed for this many rows at a time, of up to this many cells. */
export const CHORD_ROWS = 32;
export const MAX_CHORD_CELLS = 1999;
