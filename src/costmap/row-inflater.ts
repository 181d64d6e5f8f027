import type { InflationKernel } from "./inflation-kernel.js";

/**
 * The second half of the distance transform: turns a row of column distances into inflation costs, in linear time.
 *
 * The squared distance along a row is the lower envelope of one parabola for each column (Felzenszwalb and
 * Huttenlocher). A column can be the nearest for another only if its neighbour on that side has a larger distance,
 * so just those few columns, the sites, enter the envelope.
 */
export class RowInflater {
  /** By column. `inflate` fills the span that it was asked for. */
  readonly costs: Uint8Array;
  readonly #kernel: InflationKernel;
  readonly #distances: Uint8Array | Uint16Array;
  /** By column distance: how far along the row a site still inflates. */
  readonly #halfChords: Int32Array;
  // The envelope, left to right: each site's column, and the first column for which it is the nearest.
  readonly #sites: Int32Array;
  readonly #starts: Int32Array;
  #siteCount = 0;

  constructor(kernel: InflationKernel, distances: Uint8Array | Uint16Array, width: number) {
    const { reachCells } = kernel;
    this.costs = new Uint8Array(width);
    this.#kernel = kernel;
    this.#distances = distances;
    this.#halfChords = Int32Array.from({ length: reachCells + 1 }, (_, rows) => Math.sqrt(reachCells ** 2 - rows ** 2));
    this.#sites = new Int32Array(width);
    this.#starts = new Int32Array(width);
  }

  get memoryBytes(): number {
    return this.costs.byteLength + this.#sites.byteLength + this.#starts.byteLength + this.#kernel.costs.byteLength;
  }

  inflate(rowStart: number, first: number, last: number): void {
    const costs = this.costs;
    const distances = this.#distances;
    const { reachCells, costs: costBySquare } = this.#kernel;
    const from = Math.max(0, first - reachCells);
    const to = Math.min(costs.length - 1, last + reachCells);
    this.#siteCount = 0;
    let previous = distances[rowStart + from];
    let cost = costBySquare[previous * previous];
    for (let column = from; column <= to; column++) {
      const distance = distances[rowStart + column];
      if (distance !== previous) {
        this.#addSite(rowStart, distance < previous ? column : column - 1, first, last);
        previous = distance;
        cost = costBySquare[distance * distance];
      }
      costs[column] = cost;
    }
    this.#paintEnvelope(rowStart, last);
  }

  #addSite(rowStart: number, site: number, first: number, last: number): void {
    const sites = this.#sites;
    const starts = this.#starts;
    const distances = this.#distances;
    const rows = distances[rowStart + site];
    let count = this.#siteCount;
    let start = first;
    for (; count > 0; count--) {
      const rival = sites[count - 1];
      if (rival === site) return;
      const rivalRows = distances[rowStart + rival];
      const crossing = Math.ceil(((rows * rows - rivalRows * rivalRows) / (site - rival) + site + rival) / 2);
      if (crossing > last) return;
      if (crossing > starts[count - 1]) {
        start = crossing;
        break;
      }
    }
    sites[count] = site;
    starts[count] = start;
    this.#siteCount = count + 1;
  }

  #paintEnvelope(rowStart: number, last: number): void {
    const costs = this.costs;
    const costBySquare = this.#kernel.costs;
    let end = last;
    for (let index = this.#siteCount - 1; index >= 0; index--) {
      const site = this.#sites[index];
      const start = this.#starts[index];
      const rows = this.#distances[rowStart + site];
      const halfChord = this.#halfChords[rows];
      const to = Math.min(end, site + halfChord);
      for (let column = Math.max(start, site - halfChord); column <= to; column++) {
        const cost = costBySquare[(column - site) * (column - site) + rows * rows];
        if (cost > costs[column]) costs[column] = cost;
      }
      end = start - 1;
    }
  }
}
