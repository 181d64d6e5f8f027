// The points where sensors met something, by square tiles of the floor. It knows no grid.

import { Doubles, region, Words } from "../../../common/assembly/arrays";
import {
  BLOCK_BYTES,
  BLOCK_MARKS,
  BLOCKS_ADDRESS,
  GATHERED,
  MARK_SIZE,
  PLACE,
  TILES_ACROSS,
  TILES_ADDRESS,
  X,
  Y,
} from "../layout";
import { floored } from "./maths";
import { state } from "./state";

const FULL = (1 << BLOCK_MARKS) - 1;
const FIRST_MARK_OFFSET = BLOCK_BYTES - 8 * MARK_SIZE * BLOCK_MARKS;

/** Its marks follow it. */
@unmanaged
class Block {
  next: Block;
  /** A bit for each of its places that holds a mark. */
  used: i32;
  tile: Tile;
}

const NONE = changetype<Block>(0);

@unmanaged
class Tile {
  first: Block;
  /** No block before this one has room. */
  firstWithRoom: Block;
}

/** Lies in a mark's `PLACE`. */
@unmanaged
class Place {
  block: Block;
  /** The mark's in `used`, or 0 once it is discarded. */
  bit: i32;
}

export function markCount(): i32 {
  return state.markCount;
}

export function blockCount(): i32 {
  return state.blockCount;
}

export function freeBlockCount(): i32 {
  return state.freeBlockCount;
}

/** For the caller to fill in. The host has seen to it that there is room. */
export function addMark(x: f64, y: f64): Doubles {
  const block = blockWithRoom(tileAt(floored(x), floored(y)));
  const index = ctz(~block.used);
  const mark = markOf(block, index);
  block.used |= 1 << index;
  placeOf(mark).block = block;
  placeOf(mark).bit = 1 << index;
  state.markCount++;
  return mark;
}

/** A block that this empties stays with its tile until that is next gathered. */
export function discard(mark: Doubles): void {
  const place = placeOf(mark);
  const block = place.block;
  block.used ^= place.bit;
  block.tile.firstWithRoom = block.tile.first;
  place.bit = 0;
  state.markCount--;
}

/** Of a gathered mark, until the next is added. */
export function isDiscarded(mark: Doubles): bool {
  return placeOf(mark).bit === 0;
}

export function gathered(index: i32): Doubles {
  return changetype<Doubles>(region<Words>(GATHERED)[index]);
}

/** Lists the marks in a disc, which may be infinite, and returns their number. */
export function gather(x: f64, y: f64, radiusMetres: f64): i32 {
  const isWide = !(2 * radiusMetres < TILES_ACROSS - 2);
  const left = isWide ? 0 : floored(x - radiusMetres);
  const bottom = isWide ? 0 : floored(y - radiusMetres);
  const columns = isWide ? TILES_ACROSS : min(floored(x + radiusMetres) - left + 1, TILES_ACROSS);
  const rows = isWide ? TILES_ACROSS : min(floored(y + radiusMetres) - bottom + 1, TILES_ACROSS);
  const list = region<Words>(GATHERED);
  let count = 0;
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const tile = tileAt(left + column, bottom + row);
      freeEmptyBlocks(tile);
      for (let block = tile.first; block !== NONE; block = block.next) {
        for (let used = block.used; used !== 0; used &= used - 1) {
          const mark = markOf(block, ctz(used));
          const dx = mark[X] - x;
          const dy = mark[Y] - y;
          list[count] = changetype<i32>(mark);
          count += i32(dx * dx + dy * dy <= radiusMetres * radiusMetres);
        }
      }
    }
  }
  state.gatheredCount = count;
  return count;
}

function tileAt(column: i32, row: i32): Tile {
  return changetype<Tile>(
    TILES_ADDRESS + 8 * ((row & (TILES_ACROSS - 1)) * TILES_ACROSS + (column & (TILES_ACROSS - 1))),
  );
}

function markOf(block: Block, index: i32): Doubles {
  return changetype<Doubles>(changetype<usize>(block) + FIRST_MARK_OFFSET + 8 * MARK_SIZE * index);
}

function placeOf(mark: Doubles): Place {
  return changetype<Place>(changetype<usize>(mark) + 8 * PLACE);
}

function blockWithRoom(tile: Tile): Block {
  let block = tile.firstWithRoom;
  while (block !== NONE && block.used === FULL) {
    if (block.next === NONE) block.next = newBlock(tile);
    block = block.next;
  }
  if (block === NONE) tile.first = block = newBlock(tile);
  tile.firstWithRoom = block;
  return block;
}

function newBlock(tile: Tile): Block {
  let block = changetype<Block>(state.firstFreeBlock);
  if (state.freeBlockCount > 0) {
    state.freeBlockCount--;
    state.firstFreeBlock = changetype<usize>(block.next);
  } else block = changetype<Block>(BLOCKS_ADDRESS + BLOCK_BYTES * state.blockCount++);
  block.next = NONE;
  block.tile = tile;
  return block;
}

function freeEmptyBlocks(tile: Tile): void {
  let before = NONE;
  for (let block = tile.first; block !== NONE; ) {
    const next = block.next;
    if (block.used !== 0) before = block;
    else {
      if (before !== NONE) before.next = next;
      else tile.first = next;
      tile.firstWithRoom = tile.first;
      block.next = changetype<Block>(state.firstFreeBlock);
      state.firstFreeBlock = changetype<usize>(block);
      state.freeBlockCount++;
    }
    block = next;
  }
}
