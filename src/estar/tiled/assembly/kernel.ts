// AssemblyScript, compiled by `npm run build:kernel`. It keeps the contract of `TileKernel`, two cells at a time.
import { FIRST_SLOT, IMPROVEMENT, SIDE, STRIDE } from "../layout";
import { gatherEdges, prepare, ROW, spreadHalo, VALUES, WEIGHTS } from "./buffers";
import { sweepFrom } from "./sweep";

export { EDGES, HALO, METAS, VALUES, WEIGHT_TABLE } from "./buffers";

/** For each corner, the improvable cells whose wave comes from it: how many, a bit per column, and a bit per row. */
const VOTES: usize = memory.data(16, 16);
const VOTE_COLUMNS: usize = memory.data(16, 16);
const VOTE_ROWS: usize = memory.data(16, 16);
const ALL = -1 >>> (32 - SIDE);

export function relax(validBelow: f64): i32 {
  prepare(validBelow);
  const firstCorner = spreadHalo();
  let lowered = 0;
  let suspectRows = ALL;
  if (validBelow === 0) {
    lowered = sweepFrom(firstCorner, ALL, ALL);
    suspectRows = rowsAgainst(firstCorner);
  }
  for (let corner = elect(suspectRows); corner >= 0; corner = elect(suspectRows)) {
    lowered += sweepFrom(corner, load<i32>(4 * corner, VOTE_COLUMNS), load<i32>(4 * corner, VOTE_ROWS));
    let outvoted = 0;
    for (let other = 0; other < 4; other++) if (other !== corner) outvoted |= load<i32>(4 * other, VOTE_ROWS);
    // A sweep's spare lane may have lowered an outvoted cell, without going on to that cell's neighbours.
    suspectRows = (rowsAgainst(corner) | outvoted | (outvoted << 1) | (outvoted >>> 1)) & ALL;
  }
  gatherEdges();
  return lowered;
}

/** After a sweep, a cell can be improvable only if a neighbour on a side that the sweep went towards is lower. */
function rowsAgainst(corner: i32): i32 {
  const aheadX = corner & 1 ? -8 : 8;
  const aheadY = corner & 2 ? -ROW : ROW;
  let rows = 0;
  for (let row = 0; row < SIDE; row++) {
    const first = (FIRST_SLOT + row * STRIDE) << 3;
    let found = i64x2.splat(0);
    for (let at = first; at < first + 8 * SIDE; at += 32) {
      const low = f64x2.pmin(v128.load(at + aheadX, VALUES), v128.load(at + aheadY, VALUES));
      const high = f64x2.pmin(v128.load(at + aheadX, VALUES + 16), v128.load(at + aheadY, VALUES + 16));
      found = v128.or(found, f64x2.lt(low, v128.load(at, VALUES)));
      found = v128.or(found, f64x2.lt(high, v128.load(at, VALUES + 16)));
    }
    rows |= i32(v128.any_true(found)) << row;
  }
  return rows;
}

/** The corner that most improvable cells want a sweep from, or -1 when the tile is solved. */
function elect(rows: i32): i32 {
  const zero = f64x2.splat(0);
  const improvement = f64x2.splat(IMPROVEMENT);
  v128.store(VOTES, zero);
  v128.store(VOTE_COLUMNS, zero);
  v128.store(VOTE_ROWS, zero);
  for (; rows !== 0; rows &= rows - 1) {
    const row = ctz(rows);
    const first = (FIRST_SLOT + row * STRIDE) << 3;
    let columns = 0;
    // A value is too high when the slope down to its lowest neighbours exceeds its weight. That needs no square root.
    for (let at = first + 8 * SIDE - 16; at >= first; at -= 16) {
      const target = f64x2.mul(v128.load(at, VALUES), improvement);
      const across = f64x2.pmin(v128.load(at, VALUES - 8), v128.load(at, VALUES + 8));
      const along = f64x2.pmin(v128.load(at, VALUES - ROW), v128.load(at, VALUES + ROW));
      const slopeX = f64x2.pmax(zero, f64x2.sub(target, across));
      const slopeY = f64x2.pmax(zero, f64x2.sub(target, along));
      const weight = v128.load(at, WEIGHTS);
      const steepness = f64x2.add(f64x2.mul(slopeX, slopeX), f64x2.mul(slopeY, slopeY));
      columns = (columns << 2) | i64x2.bitmask(f64x2.gt(steepness, f64x2.mul(weight, weight)));
    }
    for (; columns !== 0; columns &= columns - 1) vote(ctz(columns), row);
  }
  let best = 0;
  for (let corner = 1; corner < 4; corner++) {
    if (load<i32>(4 * corner, VOTES) > load<i32>(4 * best, VOTES)) best = corner;
  }
  return load<i32>(4 * best, VOTES) === 0 ? -1 : best;
}

function vote(column: i32, row: i32): void {
  const at = (FIRST_SLOT + row * STRIDE + column) << 3;
  let x = slopeSign(at, 8);
  let y = slopeSign(at, ROW);
  // Where the wave has arrived along one axis only, the neighbour that it came through knows its slant.
  if (x === 0) x = slopeSign(at - y * ROW, 8);
  else if (y === 0) y = slopeSign(at - x * 8, ROW);
  const entry = 4 * (i32(x < 0) + 2 * i32(y < 0));
  store<i32>(entry, load<i32>(entry, VOTES) + 1, VOTES);
  store<i32>(entry, load<i32>(entry, VOTE_COLUMNS) | (1 << column), VOTE_COLUMNS);
  store<i32>(entry, load<i32>(entry, VOTE_ROWS) | (1 << row), VOTE_ROWS);
}

function slopeSign(at: i32, step: i32): i32 {
  const before = load<f64>(at - step, VALUES);
  const after = load<f64>(at + step, VALUES);
  return i32(before < after) - i32(after < before);
}
