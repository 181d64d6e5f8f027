import { cellBytes, quadsOf } from "./cell-bytes.js";
import type { Inflater, InflationKernel } from "./inflation-kernel.js";
import type { SourceBits } from "./source-bits.js";

/** By four bits: the quad whose bytes are 1 where a bit is set. */
const QUAD_OF_NIBBLE = Int32Array.from({ length: 16 }, (_, bits) => (bits * 0x204081) & 0x1010101);
const END_COLUMNS = 1 | (1 << 31);

/**
 * Inflates with exact Euclidean distances, at any reach.
 *
 * First it finds how many rows away each column's nearest source is, 32 columns at a time. The squared distance
 * along the row is then the lower envelope of one parabola a column (Felzenszwalb and Huttenlocher). A column can be
 * the nearest for another only if its neighbour on that side is farther from a source, so only those few columns,
 * the sites, enter the envelope.
 */
export class RowInflater implements Inflater {
  readonly quads: DataView;
  readonly #costs: Uint8Array;
  readonly #costBySquare: Uint8Array;
  readonly #reachCells: number;
  readonly #sources: SourceBits;
  readonly #lastStrip: number;
  /** By rows to the source: how far along the row a site still inflates. */
  readonly #halfChords: Int32Array;
  /** For the sites and the end columns of the strip in hand, by bit: rows to the source. */
  readonly #rowsAway = new Int32Array(32);
  /** Left to right, triples of a site's column, its rows to the source, and the first column that it is nearest for. */
  readonly #envelope: Int32Array;
  #envelopeEnd = 0;

  constructor({ reachCells, costs }: InflationKernel, sources: SourceBits, width: number) {
    this.#lastStrip = (width - 1) >> 5;
    this.#costs = cellBytes(32 * (this.#lastStrip + 1));
    this.quads = quadsOf(this.#costs);
    this.#costBySquare = costs;
    this.#reachCells = reachCells;
    this.#sources = sources;
    this.#halfChords = Int32Array.from({ length: reachCells + 1 }, (_, rows) => Math.sqrt(reachCells ** 2 - rows ** 2));
    this.#envelope = new Int32Array(3 * width);
  }

  get memoryBytes(): number {
    return this.#costs.byteLength + this.#envelope.byteLength + this.#costBySquare.byteLength;
  }

  /** It keeps nothing from one row to the next. */
  begin(): void {}

  inflate(row: number, first: number, last: number): void {
    const lastStrip = Math.min(this.#lastStrip, (last + this.#reachCells) >> 5);
    const rowsAway = this.#rowsAway;
    this.#envelopeEnd = 0;
    // For the last column of the strip before. The first strip's left neighbour does not matter.
    let rowsBefore = -1;
    let isSiteBefore = false;
    for (let strip = Math.max(0, first - this.#reachCells) >> 5; strip <= lastStrip; strip++) {
      let sites = this.#inflateColumns(strip, row);
      if (rowsAway[0] < rowsBefore) sites |= 1;
      else if (rowsAway[0] > rowsBefore && rowsBefore >= 0 && !isSiteBefore)
        this.#addSite(32 * strip - 1, rowsBefore, first, last);
      rowsBefore = rowsAway[31];
      isSiteBefore = sites >>> 31 === 1;
      for (; sites !== 0; sites &= sites - 1) {
        const bit = 31 - Math.clz32(sites & -sites);
        this.#addSite(32 * strip + bit, rowsAway[bit], first, last);
      }
    }
    this.#paintEnvelope(last);
  }

  /** Gives each cell of a strip the cost that its own column's sources cause. Returns the sites that it shows by itself. */
  #inflateColumns(strip: number, row: number): number {
    const { words, reachRows } = this.#sources;
    const index = this.#sources.indexOf(strip, row);
    const quads = this.quads;
    for (let column = 32 * strip; column < 32 * strip + 32; column += 8) quads.setFloat64(column, 0, true);
    this.#rowsAway[0] = this.#rowsAway[31] = this.#reachCells + 1;
    let found = 0;
    let sites = 0;
    for (let rows = 0; rows <= reachRows; rows++) {
      const fresh = (words[index - rows] | words[index + rows]) & ~found;
      if (fresh === 0) continue;
      found |= fresh;
      const freshSites = fresh & ~(((found << 1) | 1) & ((found >>> 1) | (1 << 31)));
      sites |= freshSites;
      this.#record(strip, rows, fresh, freshSites | (fresh & END_COLUMNS));
      if (found === -1) break;
    }
    return sites;
  }

  #record(strip: number, rows: number, columns: number, noted: number): void {
    const quads = this.quads;
    const cost = this.#costBySquare[rows * rows];
    for (let rest = columns; rest !== 0; ) {
      const shift = (31 - Math.clz32(rest)) & 28;
      const at = 32 * strip + shift;
      quads.setInt32(at, quads.getInt32(at, true) | Math.imul(cost, QUAD_OF_NIBBLE[(rest >>> shift) & 15]), true);
      rest &= ~(15 << shift);
    }
    for (let rest = noted; rest !== 0; rest &= rest - 1) this.#rowsAway[31 - Math.clz32(rest & -rest)] = rows;
  }

  #addSite(site: number, rows: number, first: number, last: number): void {
    const halfChord = this.#halfChords[rows];
    if (site + halfChord < first || site - halfChord > last) return;
    const envelope = this.#envelope;
    let end = this.#envelopeEnd;
    let start = first;
    for (; end > 0; end -= 3) {
      const rival = envelope[end - 3];
      const rivalRows = envelope[end - 2];
      const crossing = Math.ceil(((rows * rows - rivalRows * rivalRows) / (site - rival) + site + rival) / 2);
      if (crossing > last) return;
      if (crossing > envelope[end - 1]) {
        start = crossing | 0;
        break;
      }
    }
    envelope[end] = site;
    envelope[end + 1] = rows;
    envelope[end + 2] = start;
    this.#envelopeEnd = end + 3;
  }

  #paintEnvelope(last: number): void {
    const costs = this.#costs;
    const costBySquare = this.#costBySquare;
    const envelope = this.#envelope;
    for (let at = this.#envelopeEnd - 3, end = last; at >= 0; end = envelope[at + 2] - 1, at -= 3) {
      const site = envelope[at];
      const rows = envelope[at + 1];
      const halfChord = this.#halfChords[rows];
      const from = Math.max(envelope[at + 2], site - halfChord);
      const to = Math.min(end, site + halfChord);
      // Once a column's own source is nearer than this site, it is so for all the columns beyond.
      for (let column = Math.max(from, site + 1); column <= to; column++) {
        const cost = costBySquare[(column - site) * (column - site) + rows * rows];
        if (cost < costs[column]) break;
        costs[column] = cost;
      }
      for (let column = Math.min(to, site - 1); column >= from; column--) {
        const cost = costBySquare[(column - site) * (column - site) + rows * rows];
        if (cost < costs[column]) break;
        costs[column] = cost;
      }
    }
  }
}
