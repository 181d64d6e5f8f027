// Exact Euclidean inflation at any reach.
//
// First it finds how many rows away each column's nearest source is, 32 columns at a time. The squared distance
// along the row is then the lower envelope of one parabola a column (Felzenszwalb and Huttenlocher). A column can be
// the nearest for another only if its neighbour on that side is farther from a source, so only those few columns,
// the sites, enter the envelope.
import { Bytes, recordAt, region, Words } from "../../../common/assembly/arrays";
import { COST_BY_SQUARE, ENVELOPE, HALF_CHORDS, SITE_BYTES, STRIP_ROWS_ADDRESS } from "../layout";
import { grid, sourcesAt } from "./grid";

const END_COLUMNS = 1 | (1 << 31);

/** For the sites and the end columns of the strip in hand, by bit: rows to the source. */
const rowsAway = changetype<Words>(STRIP_ROWS_ADDRESS);

/** The envelope lists these from left to right. */
@unmanaged
class Site {
  column: i32;
  rows: i32;
  /** The first column that it is nearest for. */
  start: i32;
}

export function inflateByEnvelope(row: i32, first: i32, last: i32): void {
  const lastStrip = min(grid.width - 1, last + grid.reach) >> 5;
  let count = 0;
  // For the last column of the strip before. The first strip's left neighbour does not matter.
  let rowsBefore = -1;
  let isSiteBefore = false;
  for (let strip = max(0, first - grid.reach) >> 5; strip <= lastStrip; strip++) {
    let sites = inflateColumns(strip, row);
    if (rowsAway[0] < rowsBefore) sites |= 1;
    else if (rowsAway[0] > rowsBefore && rowsBefore >= 0 && !isSiteBefore)
      count = addSite(count, 32 * strip - 1, rowsBefore, first, last);
    rowsBefore = rowsAway[31];
    isSiteBefore = sites < 0;
    for (; sites !== 0; sites &= sites - 1)
      count = addSite(count, 32 * strip + ctz(sites), rowsAway[ctz(sites)], first, last);
  }
  for (let end = last; count > 0; end = siteAt(count).start - 1) paint(siteAt(--count), end);
}

function siteAt(index: i32): Site {
  return recordAt<Site>(region<usize>(ENVELOPE), index, SITE_BYTES);
}

function costAtSquare(squared: i32): i32 {
  return region<Bytes>(COST_BY_SQUARE)[squared];
}

/** Gives each cell of a strip the cost that its own column's sources cause. Returns the sites that it shows by itself. */
function inflateColumns(strip: i32, row: i32): i32 {
  const words = sourcesAt(strip, row);
  const quads = changetype<Words>(grid.rowCosts + 32 * strip);
  for (let quad = 0; quad < 8; quad++) quads[quad] = 0;
  rowsAway[0] = grid.reach + 1;
  rowsAway[31] = grid.reach + 1;
  let found = 0;
  let sites = 0;
  for (let rows = 0; rows <= grid.reachRows && found !== -1; rows++) {
    const fresh = (words[-rows] | words[rows]) & ~found;
    if (fresh === 0) continue;
    found |= fresh;
    const freshSites = fresh & ~(((found << 1) | 1) & ((found >>> 1) | (1 << 31)));
    sites |= freshSites;
    for (let rest = fresh; rest !== 0; ) {
      const shift = ctz(rest) & 28;
      // The product puts each of four bits in a byte of its own.
      quads[shift >> 2] |= costAtSquare(rows * rows) * ((((rest >>> shift) & 15) * 0x204081) & 0x1010101);
      rest &= ~(15 << shift);
    }
    for (let rest = freshSites | (fresh & END_COLUMNS); rest !== 0; rest &= rest - 1) rowsAway[ctz(rest)] = rows;
  }
  return sites;
}

/** To an envelope of so many. Returns how many it then has. */
function addSite(count: i32, column: i32, rows: i32, first: i32, last: i32): i32 {
  const halfChord = region<Words>(HALF_CHORDS)[rows];
  if (column + halfChord < first || column - halfChord > last) return count;
  let start = first;
  let kept = count;
  for (; kept > 0; kept--) {
    const rival = siteAt(kept - 1);
    const lean = f64(rows * rows - rival.rows * rival.rows) / f64(column - rival.column);
    const crossing = ceil((lean + f64(column + rival.column)) / 2);
    if (crossing > f64(last)) return count;
    if (crossing <= f64(rival.start)) continue;
    start = i32(crossing);
    break;
  }
  const site = siteAt(kept);
  site.column = column;
  site.rows = rows;
  site.start = start;
  return kept + 1;
}

/** Once a column's own source is nearer than the site, it is so for all the columns beyond. */
function paint(site: Site, end: i32): void {
  const halfChord = region<Words>(HALF_CHORDS)[site.rows];
  const from = max(site.start, site.column - halfChord);
  const to = min(end, site.column + halfChord);
  for (let column = max(from, site.column + 1); column <= to && paintCell(site, column); ) column++;
  for (let column = min(to, site.column - 1); column >= from && paintCell(site, column); ) column--;
}

function paintCell(site: Site, column: i32): bool {
  const costs = changetype<Bytes>(grid.rowCosts);
  const cost = costAtSquare((column - site.column) * (column - site.column) + site.rows * site.rows);
  if (cost < costs[column]) return false;
  costs[column] = cost;
  return true;
}
