import fc from "fast-check";
import { expect, it } from "vitest";
import { seededRandom } from "../../../src/common/random.js";
import { BORDER, SIDE, STRIDE } from "../../../src/estar/tiled/layout.js";
import { plainKernel } from "../../../src/estar/tiled/plain-kernel.js";
import { simdKernel } from "../../../src/estar/tiled/simd-kernel.js";
import { slotOf } from "../../../src/estar/tiled/tile.js";
import { agrees } from "../../replanner/reference.js";

const weights = new Float64Array(256).map((_, meta) => (meta === 253 || meta === 254 ? Infinity : 1 + meta / 63));
const slots = Array.from({ length: SIDE * SIDE }, (_, cell) => slotOf(cell, Math.floor(cell / SIDE)));

/** The eikonal equation at one slot, from the textbook's quadratic. */
function solved(values, slot, weight) {
  const a = Math.min(values[slot - 1], values[slot + 1]);
  const b = Math.min(values[slot - STRIDE], values[slot + STRIDE]);
  return Math.abs(a - b) < weight ? (a + b + Math.sqrt(2 * weight ** 2 - (a - b) ** 2)) / 2 : Math.min(a, b) + weight;
}

it.each([
  ["SIMD", simdKernel!],
  ["plain", plainKernel],
])("the %s kernel leaves every cell solved, from nothing and after each kind of change", (_name, kernel) => {
  kernel.weights.set(weights);
  const property = fc.property(fc.integer(), (seed) => {
    const random = seededRandom(seed);
    const below = (bound: number) => Math.floor(random() * bound);
    const { metas, halo, values } = kernel;
    const drawBox = (metaOf: (old: number) => number) => {
      const [left, bottom, width, height] = [below(SIDE), below(SIDE), 1 + below(12), 1 + below(12)];
      let [columns, rows] = [0, 0];
      for (let row = bottom; row < Math.min(SIDE, bottom + height); row++) {
        for (let column = left; column < Math.min(SIDE, left + width); column++) {
          metas[row * SIDE + column] = metaOf(metas[row * SIDE + column]);
          [columns, rows] = [columns | (1 << column), rows | (1 << row)];
        }
      }
      return [columns, rows];
    };
    const letWaveIn = () => {
      const [first, value, slope] = [below(BORDER), 100 + 40 * random(), 2 * random() - 1];
      for (let entry = first, end = Math.min(BORDER, first + 1 + below(SIDE)); entry < end; entry++) {
        halo[entry] = Math.min(halo[entry], value + slope * (entry - first));
      }
    };
    metas.fill(0);
    halo.fill(Infinity);
    for (let boxes = below(14), kind = below(3); boxes > 0; boxes--, kind = below(3)) {
      drawBox(() => [254, 255, below(256)][kind]);
    }
    const goalSlot = below(8) === 0 ? slots[below(slots.length)] : 0;
    for (let round = 0; round < 5; round++) {
      for (let waves = below(4); waves > 0; waves--) letWaveIn();
      const [columns, rows] = below(2) === 0 ? drawBox((old) => below(old >> 1)) : [0, 0];
      kernel.relax(round === 0 ? 0 : [Infinity, 100 + 60 * random()][below(2)], goalSlot, columns, rows);
      const wrong = slots.filter((slot, cell) => {
        const right = slot === goalSlot ? 0 : solved(values, slot, weights[metas[cell]]);
        return !agrees(values[slot], right, 1e-12);
      });
      expect(wrong).toEqual([]);
    }
  });
  fc.assert(property, { numRuns: Number(process.env.WAYFRONT_RUNS ?? 400), endOnFailure: true });
});
