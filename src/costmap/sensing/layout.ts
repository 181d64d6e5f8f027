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

// A mark is `MARK_SIZE` doubles in a row, at these offsets. Lengths are metres in the map's frame.
/** The kernel's own: where the mark is kept. */
export const PLACE = 0;
export const X = 1;
export const Y = 2;
export const CHANNEL = 3;
export const CELL = 4;
/** With the cell, says which later returns renew this mark instead of adding one. */
export const VOXEL = 5;
export const Z = 6;
/** How far from a laser's plane the mark may lie, and still be in its sight. */
export const SLACK = 7;
/** A stretch of the surface that was seen with the mark, from end to end. 0 for a lone return. */
export const STRETCH_X = 8;
export const STRETCH_Y = 9;
/** Where the sensor was, and the heading of its frame. */
export const FROM_X = 10;
export const FROM_Y = 11;
export const FROM_YAW = 12;
/** Evidence that the thing has gone. At 1 the mark goes. */
export const DOUBT = 13;
/** How tall the thing was seen to be. */
export const TALLNESS = 14;
export const SECONDS = 15;
/** The number of the observation that first made the mark. */
export const BIRTH = 16;
/** The mark fills its cell only if that has marks at more heights than this. */
export const THRESHOLD = 17;
export const MARK_SIZE = 18;
/** Marks are kept in blocks, each of one tile of the floor. A block starts with two doubles' worth of its own. */
export const BLOCK_MARKS = 16;
export const BLOCK_BYTES = 8 * (2 + BLOCK_MARKS * MARK_SIZE);
/** A voxel's bits from here up count its height. */
export const LEVEL_SHIFT = 21;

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
