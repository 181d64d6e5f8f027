// How the obstacle layer lies in its kernel's memory. The kernel is compiled against this file too.

// The bits of a sensed cell. With none set, no sensor has looked there.
export const SEEN = 1;
/** Holds at least one mark. */
export const MARKED = 2;

// How a beam ends.
export const NO_READING = 0;
/** Within the source's band of heights. Only these mark. */
export const RETURN = 1;
export const TOO_LOW = 2;
export const TOO_HIGH = 3;
/** It met nothing as far as the sensor reaches. */
export const NO_RETURN = 4;

// Of the fields of `Mark`, those that TypeScript reads. A mark starts with these doubles, and its cell is the next word.
export const X = 0;
export const Y = 1;
export const Z = 2;
export const SECONDS = 3;
export const BIRTH = 4;
export const CELL_WORD = 10;
export const MARK_BYTES = 88;
/** Marks are kept in blocks, each of one tile of the floor. A block starts with 16 bytes of its own. */
export const BLOCK_MARKS = 16;
export const BLOCK_BYTES = 16 + BLOCK_MARKS * MARK_BYTES;

// A hit is `HIT_SIZE` words in a row.
export const HIT_BEAM = 0;
export const HIT_CELL = 1;
export const HIT_VOXEL = 2;
/** 1 once it has renewed a mark. */
export const HIT_HAS_RENEWED = 3;
export const HIT_SIZE = 4;

// The regions whose size varies. Each one's address is in the word of its number.
/** A byte for each cell. */
export const CELLS = 1;
/** For each beam, x, y and z from the sensor to its end, in metres along the map frame's axes. */
export const OFFSETS = 2;
export const ENDINGS = 3;
/** Of a scan: each beam's range, the cosine and sine of its angle, and what follows from those. */
export const READINGS = 4;
export const DIRECTIONS = 5;
export const SCAN_BEAMS = 6;
export const HITS = 7;
/** An open hash table of hits, with from two to four slots for each beam. */
export const HIT_SLOTS = 8;
/** The cells of returns that are too far away to mark, but within the range that clears. Some come twice. */
export const FAR_CELLS = 9;
/** Of a cloud, enough beams to cover the floor that it shows to be free. */
export const OPEN_BEAMS = 10;
/** Of the beams that are traced. */
export const COURSES = 11;
/** A double for each cell along the grid's longer side. */
export const FIRST_SLOPES = 12;
/** Lists with room for every mark. */
export const GATHERED = 13;
export const EMPTIED_CELLS = 14;
export const SIGHTINGS = 15;

export const SCAN_BEAM_BYTES = 16;
export const COURSE_BYTES = 16;
export const SIGHTING_BYTES = 40;
export const LEAST_HIT_SLOTS = 4096;

// The addresses of the rest, which a larger memory takes over as it is.
export const LINES_ADDRESS = 64;
export const STATE_ADDRESS = 192;
/** The cells that have changed and are yet to be reported. */
export const CHANGED_ADDRESS = 2048;
export const MAX_CHANGED = 1024;
/** Two words for each tile. Tiles are 1 m square, and those that are a multiple of this apart count as one. */
export const TILES_ACROSS = 128;
export const TILES_ADDRESS = CHANGED_ADDRESS + 4 * MAX_CHANGED;
export const BLOCKS_ADDRESS = TILES_ADDRESS + 8 * TILES_ACROSS * TILES_ACROSS;
