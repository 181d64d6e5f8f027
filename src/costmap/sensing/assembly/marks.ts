// The points where sensors met something, by square tiles of the floor. It knows no grid.

import { region, Words } from "../../../common/assembly/arrays";
import { BLOCK_BYTES, BLOCK_MARKS, BLOCKS_ADDRESS, GATHERED, MARK_BYTES, TILES_ACROSS, TILES_ADDRESS } from "../layout";
import { floored } from "./maths";
import { state } from "./state";

const FULL = (1 << BLOCK_MARKS) - 1;
const FIRST_MARK_OFFSET = BLOCK_BYTES - MARK_BYTES * BLOCK_MARKS;

/** Lengths are metres in the map's frame. The order of the first fields, and the size, are in the layout too. */
@unmanaged
export class Mark {
  x: f64;
  y: f64;
  z: f64;
  seconds: f64;
  /** The number of the observation that first made it. */
  birth: f64;
  cell: i32;
  /** With the cell, says which later returns renew this mark instead of adding one. */
  voxel: i32;
  /** Its block's address plus its index there, or 0 once it is discarded. */
  place: i32;
  channel: i16;
  /** It fills its cell only if that has marks at more heights than this. */
  threshold: i16;
  /** How far from a laser's plane it may lie, and still be in its sight. */
  slack: f32;
  /** A stretch of the surface that was seen with it, from end to end. 0 for a lone return. */
  stretchX: f32;
  stretchY: f32;
  /** From where the sensor was to the mark, and the heading of its frame. */
  beamX: f32;
  beamY: f32;
  yaw: f32;
  /** Evidence that the thing has gone. At 1 the mark goes. */
  doubt: f32;
  /** How tall the thing was seen to be. */
  tallness: f32;
}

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
export function addMark(x: f64, y: f64): Mark {
  const block = blockWithRoom(tileAt(floored(x), floored(y)));
  const index = ctz(~block.used);
  const mark = markOf(block, index);
  block.used |= 1 << index;
  mark.place = changetype<i32>(block) + index;
  state.markCount++;
  return mark;
}

/** A block that this empties stays with its tile until that is next gathered. */
export function discard(mark: Mark): void {
  const block = changetype<Block>(mark.place & -BLOCK_MARKS);
  block.used ^= 1 << (mark.place & (BLOCK_MARKS - 1));
  block.tile.firstWithRoom = block.tile.first;
  mark.place = 0;
  state.markCount--;
}

/** Of a gathered mark, until the next is added. */
export function isDiscarded(mark: Mark): bool {
  return mark.place === 0;
}

export function gathered(index: i32): Mark {
  return changetype<Mark>(region<Words>(GATHERED)[index]);
}

/** Lists the marks in a disc, which may be infinite, and returns their number. */
export function gather(x: f64, y: f64, radiusMetres: f64): i32 {
  const isWide = !(2 * radiusMetres < TILES_ACROSS - 2);
  const left = isWide ? 0 : floored(x - radiusMetres);
  const bottom = isWide ? 0 : floored(y - radiusMetres);
  const columns = isWide ? TILES_ACROSS : min(floored(x + radiusMetres) - left + 1, TILES_ACROSS);
  const rows = isWide ? TILES_ACROSS : min(floored(y + radiusMetres) - bottom + 1, TILES_ACROSS);
  state.gatheredSquared = radiusMetres * radiusMetres;
  const list = region<Words>(GATHERED);
  let count = 0;
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const tile = tileAt(left + column, bottom + row);
      freeEmptyBlocks(tile);
      for (let block = tile.first; block !== NONE; block = block.next) {
        for (let used = block.used; used !== 0; used &= used - 1) {
          const mark = markOf(block, ctz(used));
          const dx = mark.x - x;
          const dy = mark.y - y;
          list[count] = changetype<i32>(mark);
          count += i32(dx * dx + dy * dy <= state.gatheredSquared);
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

function markOf(block: Block, index: i32): Mark {
  return changetype<Mark>(changetype<usize>(block) + FIRST_MARK_OFFSET + MARK_BYTES * index);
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
