// A mask is a set of the tile's cells: a word for each row, and in it a bit for each column.
import { SIDE } from "../layout";

export const MASK_BYTES = 4 * SIDE;
/** Holds every cell that does not block. */
export const OPEN: usize = memory.data(MASK_BYTES, 16);
/** The cells that may be too high. All others solve their equation. */
export const SUSPECTS: usize = memory.data(MASK_BYTES, 16);
/** Where a sweep starts. */
export const SEEDS: usize = memory.data(MASK_BYTES, 16);
/** Whose neighbours `neighboursOfFound` gives. It has an empty row on either side. */
export const FOUND: usize = memory.data(MASK_BYTES + 32, 16) + 16;
const SKEWED: usize = memory.data(MASK_BYTES, 16);

/** For four rows from the one that is so many bytes in: the open cells that are in `FOUND` or beside it. */
export function neighboursOfFound(at: i32): v128 {
  const own = v128.load(FOUND + at);
  const beside = v128.or(own, v128.or(i32x4.shl(own, 1), i32x4.shr_u(own, 1)));
  return v128.and(v128.or(beside, v128.or(v128.load(FOUND - 4 + at), v128.load(FOUND + 4 + at))), v128.load(at, OPEN));
}

/** A bit for each row of a mask that has a cell. */
export function rowsOf(mask: usize): i32 {
  let empty = 0;
  for (let row = 0; row < SIDE; row += 4) {
    empty |= i32x4.bitmask(i32x4.eq(v128.load(mask + 4 * row), i32x4.splat(0))) << row;
  }
  return ~empty;
}

/** Eight comparisons' bits. */
export function bitsOf(first: v128, second: v128, third: v128, fourth: v128): i32 {
  return i16x8.bitmask(
    i16x8.narrow_i32x4_s(i32x4.shuffle(first, second, 0, 2, 4, 6), i32x4.shuffle(third, fourth, 0, 2, 4, 6)),
  );
}

/**
 * Regroups a mask by the diagonals of a sweep from a corner, with a bit for each row from that corner. Diagonals d and
 * d + `SIDE` have no row in common, and share a word: word d from a left corner, and word ~d from a right one.
 */
export function toDiagonals(mask: usize, corner: i32, diagonals: usize): void {
  const rowFlip = corner & 2 ? SIDE - 1 : 0;
  const turn = corner & 1 ? -1 : 1;
  for (let row = 0; row < SIDE; row++) {
    store<i32>(4 * row, rotl<i32>(load<i32>(mask + 4 * (row ^ rowFlip)), turn * row), SKEWED);
  }
  transpose(SKEWED, diagonals);
}

export function fromDiagonals(diagonals: usize, corner: i32, mask: usize): void {
  const rowFlip = corner & 2 ? SIDE - 1 : 0;
  const turn = corner & 1 ? -1 : 1;
  transpose(diagonals, SKEWED);
  for (let row = 0; row < SIDE; row++) {
    store<i32>(mask + 4 * (row ^ rowFlip), rotr<i32>(load<i32>(4 * row, SKEWED), turn * row));
  }
}

/** Gathers the same byte of sixteen words, and peels off its bits. */
function transpose(from: usize, to: usize): void {
  for (let half = 0; half < 2; half++, from += MASK_BYTES / 2, to += 2) {
    const first = v128.load(from);
    const second = v128.load(from, 16);
    const third = v128.load(from, 32);
    const fourth = v128.load(from, 48);
    const lowOfFirst = i8x16.shuffle(first, second, 0, 4, 8, 12, 16, 20, 24, 28, 1, 5, 9, 13, 17, 21, 25, 29);
    const lowOfLast = i8x16.shuffle(third, fourth, 0, 4, 8, 12, 16, 20, 24, 28, 1, 5, 9, 13, 17, 21, 25, 29);
    const highOfFirst = i8x16.shuffle(first, second, 2, 6, 10, 14, 18, 22, 26, 30, 3, 7, 11, 15, 19, 23, 27, 31);
    const highOfLast = i8x16.shuffle(third, fourth, 2, 6, 10, 14, 18, 22, 26, 30, 3, 7, 11, 15, 19, 23, 27, 31);
    let byte0 = i64x2.shuffle(lowOfFirst, lowOfLast, 0, 2);
    let byte1 = i64x2.shuffle(lowOfFirst, lowOfLast, 1, 3);
    let byte2 = i64x2.shuffle(highOfFirst, highOfLast, 0, 2);
    let byte3 = i64x2.shuffle(highOfFirst, highOfLast, 1, 3);
    for (let at = to + 28; at >= to; at -= 4) {
      store<u16>(at, i8x16.bitmask(byte0));
      store<u16>(at, i8x16.bitmask(byte1), 32);
      store<u16>(at, i8x16.bitmask(byte2), 64);
      store<u16>(at, i8x16.bitmask(byte3), 96);
      byte0 = i8x16.add(byte0, byte0);
      byte1 = i8x16.add(byte1, byte1);
      byte2 = i8x16.add(byte2, byte2);
      byte3 = i8x16.add(byte3, byte3);
    }
  }
}

/** Adds the open cells among some columns of a row to the suspects. */
export function suspect(at: i32, columns: i32): void {
  store<i32>(at, load<i32>(at, SUSPECTS) | (columns & load<i32>(at, OPEN)), SUSPECTS);
}
