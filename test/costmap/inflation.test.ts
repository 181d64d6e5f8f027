import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/common/random.js";
import { boxOf, bruteForceCosts, costmapOf, DEFAULTS, gridOf, UNINFLATED, updateAndCheckChanges } from "./support.js";

function costsBesideAPost(options, resolution = 0.05) {
  const grid = gridOf(20, 1, { resolution });
  grid.data[0] = 100;
  return [...costmapOf(grid, options).costs];
}

describe("inflation", () => {
  it("gives Nav2's costs for its stock robot", () => {
    const costs = costsBesideAPost({ inscribedRadiusMetres: 0.2255, inflationRadiusMetres: 0.7 });
    expect([0, 4, 5, 6, 8, 11, 14, 15].map((cells) => costs[cells])).toEqual([254, 253, 234, 201, 149, 95, 60, 0]);
  });

  it("blocks within the robot's radius even when the inflation radius is smaller", () => {
    const costs = costsBesideAPost({ inscribedRadiusMetres: 0.15, inflationRadiusMetres: 0 });
    expect(costs.slice(0, 6)).toEqual([254, 253, 253, 253, 0, 0]);
  });

  it("inflates nothing when both radii are 0", () => {
    expect(costsBesideAPost(UNINFLATED).slice(0, 3)).toEqual([254, 0, 0]);
  });

  it("gives the same costs for a resolution that has been a float32", () => {
    const options = { inscribedRadiusMetres: 0.2 };
    expect(costsBesideAPost(options, Math.fround(0.05))).toEqual(costsBesideAPost(options));
    expect(costsBesideAPost(options)[4]).toBe(253);
  });

  it("reaches farther than 255 cells", () => {
    const options = { ...DEFAULTS, inflationRadiusMetres: 14, costScalingFactor: 0.1 };
    const grid = gridOf(3, 600);
    const costmap = costmapOf(grid, options);
    grid.data[4] = 100;
    costmap.setMap(grid);
    updateAndCheckChanges(costmap);
    expect(costmap.costs).toEqual(bruteForceCosts(grid, options));
  });

  it.each([16_384, 16_385])("reaches the last column of a grid %i cells wide", (width) => {
    const grid = gridOf(width, 3);
    grid.data[0] = grid.data[2 * width - 1] = 100;
    expect(costmapOf(grid, DEFAULTS).costs.join()).toBe(bruteForceCosts(grid, DEFAULTS).join());
  });

  it.each([0.55, 3])("inflates by %f m across the seams of a long row, as obstacles come and go", (metres) => {
    const options = { ...DEFAULTS, inflationRadiusMetres: metres, costScalingFactor: 1 };
    const grid = gridOf(8300, 2);
    grid.data[4090] = grid.data[8300 + 8193] = 100;
    const costmap = costmapOf(grid, options);
    for (const cell of [511, 4096, 4090, 8300 + 8191]) {
      expect(costmap.costs.join()).toBe(bruteForceCosts(grid, options).join());
      grid.data[cell] ^= 100;
      costmap.setMap(grid);
      updateAndCheckChanges(costmap);
    }
    expect(costmap.costs.join()).toBe(bruteForceCosts(grid, options).join());
  });

  it("keeps two grids apart that are updated by turns", () => {
    const worlds = [DEFAULTS, { ...DEFAULTS, inflationRadiusMetres: 1.2 }].map((options, index) => {
      const grid = gridOf(40 + 50 * index, 20);
      return { grid, options, costmap: costmapOf(grid, options) };
    });
    for (const cell of [205, 230, 411, 412]) {
      for (const { grid, options, costmap } of worlds) {
        grid.data[cell] = 100;
        costmap.setMap(grid);
        updateAndCheckChanges(costmap);
        expect(costmap.costs.join()).toBe(bruteForceCosts(grid, options).join());
      }
    }
  });

  it("equals brute force, and lists exactly the changed cells, as obstacles come and go", () => {
    const world = fc.record({
      width: fc.integer({ min: 1, max: 70 }),
      height: fc.integer({ min: 1, max: 45 }),
      density: fc.constantFrom(0, 0.003, 0.02, 0.2),
      seed: fc.integer(),
      options: fc.record({
        inscribedRadiusMetres: fc.constantFrom(0, 0.05, 0.12, 0.22),
        // The way of working changes after a reach of 15 cells, and of 31.
        inflationRadiusMetres: fc.constantFrom(0, 0.1, 0.3, 0.55, 0.75, 0.8, 1.2, 1.55, 1.6),
        costScalingFactor: fc.constantFrom(0, 3, 10),
        inflateUnknown: fc.boolean(),
        inflateAroundUnknown: fc.constantFrom(false, false, true),
      }),
    });
    fc.assert(
      fc.property(world, ({ width, height, density, seed, options }) => {
        const random = seededRandom(seed);
        const below = (limit) => Math.floor(random() * limit);
        const grid = gridOf(width, height);
        grid.data = grid.data.map(() => (random() < density ? 100 : 0));
        const costmap = costmapOf(grid, options);
        for (let step = 0; step < 6; step++) {
          expect(costmap.costs.join()).toBe(bruteForceCosts(grid, options).join());
          for (let edits = 1 + below(4); edits > 0; edits--) {
            const [x, y] = [below(width), below(height)];
            const patch = boxOf(x, y, 1 + below(Math.min(9, width - x)), 1 + below(Math.min(30, height - y)), 0);
            const value = [0, 0, 100, -1][below(4)];
            const share = [0.1, 1][below(2)];
            for (const index of patch.data.keys()) {
              const cell = (y + Math.floor(index / patch.width)) * width + x + (index % patch.width);
              grid.data[cell] = patch.data[index] = random() < share ? value : 0;
            }
            if (step % 2) costmap.applyPatch(patch);
            else costmap.setMap(grid);
          }
          updateAndCheckChanges(costmap);
        }
      }),
      { numRuns: 150 },
    );
  });
});
