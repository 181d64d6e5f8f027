import { INSCRIBED_COST, LETHAL_COST, UNKNOWN_COST } from "../costs.js";
import type { CostmapOptions } from "../options.js";
import { MARKED, SEEN } from "../sensing/layout.js";
import { staticCostTable } from "../static-layer.js";

// A cell's kind is what the map and the sensors make of it: its base cost in the low byte, and these bits above that.
export const SOURCE_BIT = 8;
export const UNKNOWN_BIT = 12;

/** How the layers' bytes combine, up to inflation. */
export class CostRule {
  /** By the map's value. */
  readonly staticCosts: Uint8Array;
  /** The lowest inflation that replaces unknown cost, and the lowest cost of a zone that does. */
  readonly unknownYieldsTo: number;
  readonly unknownYieldsToZone: number;
  /** `kindsOf` a quad whose bytes are 0 in both layers. */
  readonly kindsOfBlank: number;
  /** By the sensed byte, and then the map's value. */
  readonly #kinds = new Uint16Array(256 * ((SEEN | MARKED) + 1));

  constructor(options: CostmapOptions) {
    this.staticCosts = staticCostTable(options);
    this.unknownYieldsTo = options.inflateUnknown ? 1 : INSCRIBED_COST;
    this.unknownYieldsToZone = options.zoneInflation ? this.unknownYieldsTo : 1;
    for (let index = 0; index < this.#kinds.length; index++) {
      const [state, cost] = [index >> 8, this.staticCosts[index & 255]];
      const isUnknown = cost === UNKNOWN_COST && state === 0;
      const isWall = options.mapType === "map" && cost === LETHAL_COST;
      if (isWall || state & MARKED) this.#kinds[index] = 1 << SOURCE_BIT;
      else if (isUnknown)
        this.#kinds[index] = (1 << UNKNOWN_BIT) | (options.inflateAroundUnknown ? 1 << SOURCE_BIT : 0);
      else if (cost !== UNKNOWN_COST) this.#kinds[index] = cost;
    }
    this.kindsOfBlank = this.kindsOf(0, 0);
  }

  kindOf(value: number, state: number): number {
    return this.#kinds[((state & (SEEN | MARKED)) << 8) | value];
  }

  /** For a quad: from `SOURCE_BIT` and from `UNKNOWN_BIT` up, a bit for each cell. The low byte is 0 unless one has a base cost. */
  kindsOf(map: number, sensed: number): number {
    const first = this.kindOf(map & 255, sensed);
    const second = this.kindOf((map >> 8) & 255, sensed >> 8);
    const third = this.kindOf((map >> 16) & 255, sensed >> 16);
    const fourth = this.kindOf(map >>> 24, sensed >> 24);
    const bits = (first >> 8) | ((second >> 8) << 1) | ((third >> 8) << 2) | ((fourth >> 8) << 3);
    return (bits << 8) | ((first | second | third | fourth) & 255);
  }

  /** Of a quad. */
  baseCostsOf(map: number, sensed: number, keepout: number): number {
    let costs = 0;
    for (let shift = 0; shift < 32; shift += 8) {
      costs |= Math.max(this.kindOf((map >> shift) & 255, sensed >> shift) & 255, (keepout >> shift) & 255) << shift;
    }
    return costs;
  }
}
