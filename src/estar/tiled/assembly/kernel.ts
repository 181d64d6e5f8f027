// AssemblyScript, compiled by `npm run build:kernel`. It keeps the contract of `TileKernel`, two cells at a time.
import { FIRST_SLOT, IMPROVEMENT, SIDE, STRIDE } from "../layout";
import { forgetFrom, ROW, spreadHalo, VALUES, WEIGHTS, weighCells } from "./buffers";
import { sweepFrom, sweptColumns, sweptRows } from "./sweep";

export { EDGES, FALLS, HALO, lowerEdges, METAS, VALUES, WEIGHT_TABLE } from "./buffers";

/** For each corner, the improvable cells whose wave comes from it: how many, a bit per column, and a bit per row. */
const VOTES: usize = memory.data(16, 16);
const VOTE_COLUMNS: usize = memory.data(16, 16);
const VOTE_ROWS: usize = memory.data(16, 16);
const ALL = -1 >>> (32 - SIDE);

export function relax(validBelow: f64, goalSlot: i32): i32 {
  weighCells();
  forgetFrom(validBelow);
  if (goalSlot > 0) store<f64>(8 * goalSlot, 0, VALUES);
  const firstCorner = spreadHalo();
  let lowered = 0;
  let suspectRows = ALL;
  let suspectColumns = ALL;
  if (validBelow === 0 && goalSlot === 0) {
    lowered = sweepFrom(firstCorner, ALL, ALL);
    suspectRows = rowsAgainst(firstCorner, ALL, ALL);
    suspectColumns = columnsAgainst;
  }
  for (let corner = elect(suspectColumns, suspectRows); corner >= 0; corner = elect(suspectColumns, suspectRows)) {
    lowered += sweepFrom(corner, load<i32>(4 * corner, VOTE_COLUMNS), load<i32>(4 * corner, VOTE_ROWS));
    suspectRows = rowsAgainst(corner, sweptColumns, sweptRows);
    suspectColumns = columnsAgainst;
    for (let other = 0; other < 4; other++) {
      if (other === corner) continue;
      // A sweep's spare lane may have lowered an outvoted cell, without going on to that cell's neighbours.
      suspectRows |= widened(load<i32>(4 * other, VOTE_ROWS));
      suspectColumns |= widened(load<i32>(4 * other, VOTE_COLUMNS));
    }
  }
  return lowered;
}

function widened(bits: i32): i32 {
  return (bits | (bits << 1) | (bits >>> 1)) & ALL;
}

/** The columns, in blocks of eight, in which `rowsAgainst` last found something. */
let columnsAgainst = 0;

/** After a sweep, a cell can be improvable only if a neighbour on a side that the sweep went towards is lower. */
function rowsAgainst(corner: i32, columns: i32, rows: i32): i32 {
  const aheadX = corner & 1 ? -8 : 8;
  const aheadY = corner & 2 ? -ROW : ROW;
  let found = 0;
  columnsAgainst = 0;
  for (let column = ctz(columns) & ~7; column < 32 - clz(columns); column += 8) {
    let inBlock = 0;
    let at = (FIRST_SLOT + (31 - clz(rows)) * STRIDE + column) << 3;
    for (let left = 32 - clz(rows) - ctz(rows); left > 0; left--, at -= ROW) {
      const low = v128.or(
        inline.always(isAgainst(at, aheadX, aheadY)),
        inline.always(isAgainst(at + 16, aheadX, aheadY)),
      );
      const high = v128.or(
        inline.always(isAgainst(at + 32, aheadX, aheadY)),
        inline.always(isAgainst(at + 48, aheadX, aheadY)),
      );
      inBlock = (inBlock << 1) | i32(v128.any_true(v128.or(low, high)));
    }
    found |= inBlock << ctz(rows);
    if (inBlock !== 0) columnsAgainst |= 255 << column;
  }
  return found;
}

function isAgainst(at: i32, aheadX: i32, aheadY: i32): v128 {
  const ahead = f64x2.pmin(v128.load(at + aheadX, VALUES), v128.load(at + aheadY, VALUES));
  return f64x2.lt(ahead, v128.load(at, VALUES));
}

/** The corner that most improvable cells want a sweep from, or -1 when the tile is solved. */
function elect(suspectColumns: i32, rows: i32): i32 {
  const zero = f64x2.splat(0);
  const improvement = f64x2.splat(IMPROVEMENT);
  const firstColumn = ctz(suspectColumns) & ~1;
  const lastColumn = (31 - clz(suspectColumns)) & ~1;
  v128.store(VOTES, zero);
  v128.store(VOTE_COLUMNS, zero);
  v128.store(VOTE_ROWS, zero);
  for (; rows !== 0; rows &= rows - 1) {
    const row = ctz(rows);
    const first = (FIRST_SLOT + row * STRIDE) << 3;
    let columns = 0;
    // A value is too high when the slope down to its lowest neighbours exceeds its weight. That needs no square root.
    for (let at = first + 8 * lastColumn; at >= first + 8 * firstColumn; at -= 16) {
      const target = f64x2.mul(v128.load(at, VALUES), improvement);
      const across = f64x2.pmin(v128.load(at, VALUES - 8), v128.load(at, VALUES + 8));
      const along = f64x2.pmin(v128.load(at, VALUES - ROW), v128.load(at, VALUES + ROW));
      const slopeX = f64x2.pmax(zero, f64x2.sub(target, across));
      const slopeY = f64x2.pmax(zero, f64x2.sub(target, along));
      const weight = v128.load(at, WEIGHTS);
      const steepness = f64x2.add(f64x2.mul(slopeX, slopeX), f64x2.mul(slopeY, slopeY));
      columns = (columns << 2) | i64x2.bitmask(f64x2.gt(steepness, f64x2.mul(weight, weight)));
    }
    for (columns <<= firstColumn; columns !== 0; ) {
      // Neighbours in a row mostly agree, so the first speaks for its run. A run that a sweep leaves votes again.
      const run = columns & ~(columns + (columns & -columns));
      vote(run, row);
      columns ^= run;
    }
  }
  let best = 0;
  for (let corner = 1; corner < 4; corner++) {
    if (load<i32>(4 * corner, VOTES) > load<i32>(4 * best, VOTES)) best = corner;
  }
  return load<i32>(4 * best, VOTES) === 0 ? -1 : best;
}

function vote(columns: i32, row: i32): void {
  const at = (FIRST_SLOT + row * STRIDE + ctz(columns)) << 3;
  let x = slopeSign(at, 8);
  let y = slopeSign(at, ROW);
  // Where the wave has arrived along one axis only, the neighbour that it came through knows its slant.
  if (x === 0) x = slopeSign(at - y * ROW, 8);
  else if (y === 0) y = slopeSign(at - x * 8, ROW);
  const entry = 4 * (i32(x < 0) + 2 * i32(y < 0));
  store<i32>(entry, load<i32>(entry, VOTES) + popcnt(columns), VOTES);
  store<i32>(entry, load<i32>(entry, VOTE_COLUMNS) | columns, VOTE_COLUMNS);
  store<i32>(entry, load<i32>(entry, VOTE_ROWS) | (1 << row), VOTE_ROWS);
}

function slopeSign(at: i32, step: i32): i32 {
  const before = load<f64>(at - step, VALUES);
  const after = load<f64>(at + step, VALUES);
  return i32(before < after) - i32(after < before);
}
