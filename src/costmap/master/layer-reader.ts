import { quadsOf } from "../cell-bytes.js";
import { type CostRule, SOURCE_BIT, UNKNOWN_BIT } from "./cost-rule.js";
import type { MasterKernel, MasterMemory } from "./memory.js";

/** Each layer's cells, as `quadsOf` views them. Layers that hold nothing are absent. */
export interface LayerQuads {
  readonly map: DataView;
  readonly sensed: DataView | undefined;
  readonly keepout: DataView | undefined;
}

/** Turns the layers' bytes into what the kernel inflates and combines. */
export class LayerReader {
  /** What `read` found, as a bit for each column. */
  sources = 0;
  unknowns = 0;
  /** Until then, they are all 0. */
  hasBaseCosts = false;
  readonly #rule: CostRule;
  readonly #kernel: MasterKernel;
  readonly #baseQuads: DataView;
  readonly #width: number;

  constructor(rule: CostRule, { kernel, baseCosts }: MasterMemory, width: number) {
    this.#rule = rule;
    this.#kernel = kernel;
    this.#baseQuads = quadsOf(baseCosts);
    this.#width = width;
  }

  /** For at least some columns of a strip's row, finds the sources and the unknown cells, and writes the base costs. */
  read({ map, sensed, keepout }: LayerQuads, strip: number, row: number, columns = -1): void {
    const width = this.#width;
    const start = row * width + 32 * strip;
    const count = Math.min(32 - Math.clz32(columns), width - 32 * strip);
    const mayHaveBase = this.hasBaseCosts || keepout !== undefined;
    let sources = 0;
    let unknowns = 0;
    // Most quads repeat the one before.
    let lastValues = 0;
    let lastStates = 0;
    let kinds = this.#rule.kindsOfBlank;
    for (let offset = (31 - Math.clz32(columns & -columns)) & ~3; offset < count; offset += 4) {
      const values = map.getInt32(start + offset, true);
      const states = sensed === undefined ? 0 : sensed.getInt32(start + offset, true);
      if (values !== lastValues || states !== lastStates) {
        kinds = this.#rule.kindsOf(values, states);
        lastValues = values;
        lastStates = states;
      }
      sources |= ((kinds >> SOURCE_BIT) & 15) << offset;
      unknowns |= (kinds >> UNKNOWN_BIT) << offset;
      if (!mayHaveBase && (kinds & 255) === 0) continue;
      const zones = keepout === undefined ? 0 : keepout.getInt32(start + offset, true);
      this.#writeBase(start + offset, (kinds & 255) === 0 ? zones : this.#rule.baseCostsOf(values, states, zones));
    }
    this.sources = sources & (-1 >>> (32 - count));
    this.unknowns = unknowns & (-1 >>> (32 - count));
  }

  useBaseCosts(): void {
    this.hasBaseCosts = true;
    this.#kernel.useBaseCosts();
  }

  /** Pages of zeros stay unwritten. */
  #writeBase(cell: number, quad: number): void {
    if (quad === (this.hasBaseCosts ? this.#baseQuads.getInt32(cell, true) : 0)) return;
    if (!this.hasBaseCosts) this.useBaseCosts();
    this.#baseQuads.setInt32(cell, quad, true);
  }
}
