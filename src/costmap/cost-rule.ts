import { byteTable, INSCRIBED_COST, LETHAL_COST, UNKNOWN_COST } from "./costs.js";
import type { CostmapOptions } from "./options.js";
import { MARKED } from "./seen-space.js";
import { staticCostTable } from "./static-layer.js";

/** How the layers' bytes combine, a quad of cells at a time. */
export class CostRule {
  /** By the map's value. */
  readonly staticCosts: Uint8Array;
  // By the map's value: 1 if it is a source of inflation where no sensor has looked, and where one has.
  readonly #isSourceUnseen: Uint8Array;
  readonly #isSourceSeen: Uint8Array;
  /** The lowest inflation that replaces unknown cost. */
  readonly #unknownYieldsTo: number;
  readonly #unknownYieldsToZone: number;

  constructor(options: CostmapOptions) {
    const staticCosts = staticCostTable(options);
    const isWall = (value: number) => options.mapType === "map" && staticCosts[value] === LETHAL_COST;
    const isFeared = (value: number) => options.inflateAroundUnknown === true && staticCosts[value] === UNKNOWN_COST;
    this.staticCosts = staticCosts;
    this.#isSourceUnseen = byteTable((value) => Number(isWall(value) || isFeared(value)));
    this.#isSourceSeen = byteTable((value) => Number(isWall(value)));
    this.#unknownYieldsTo = options.inflateUnknown ? 1 : INSCRIBED_COST;
    this.#unknownYieldsToZone = options.zoneInflation ? this.#unknownYieldsTo : 1;
  }

  /** 1 or 0, for one cell. */
  isSource(value: number, state: number): number {
    return state === 0 ? this.#isSourceUnseen[value] : state & MARKED ? 1 : this.#isSourceSeen[value];
  }

  /** A bit for each cell that is a source of inflation. */
  sources(map: number, sensed: number): number {
    let bits = 0;
    for (let lane = 0; lane < 4; lane++)
      bits |= this.isSource((map >> (8 * lane)) & 255, (sensed >> (8 * lane)) & 255) << lane;
    return bits;
  }

  /** A sensed obstacle is a source, so it is inflation that makes its cell lethal. */
  costs(map: number, sensed: number, inflation: number, keepout: number): number {
    let costs = 0;
    for (let shift = 0; shift < 32; shift += 8) {
      const inflated = (inflation >> shift) & 255;
      const zone = (keepout >> shift) & 255;
      let cost = this.staticCosts[(map >> shift) & 255];
      if (cost !== UNKNOWN_COST) cost = Math.max(cost, inflated, zone);
      else if (inflated >= this.#unknownYieldsTo || ((sensed >> shift) & 255) !== 0) cost = Math.max(inflated, zone);
      else if (zone >= this.#unknownYieldsToZone) cost = zone;
      costs |= cost << shift;
    }
    return costs;
  }
}
