import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../../src/common/random.js";
import { MAY_BE_CHEAPER, MAY_BE_DEARER } from "../../../src/common/trends.js";
import { Work } from "../../../src/common/work.js";
import { EStarGrid } from "../../../src/estar/index.js";
import { plainKernel } from "../../../src/estar/tiled/plain-kernel.js";
import { simdKernel } from "../../../src/estar/tiled/simd-kernel.js";
import { TiledEStar } from "../../../src/estar/tiled/tiled-estar.js";
import { agrees } from "../../replanner/reference.js";
import { repositoryRoot } from "../../support/cli.js";

const weights = new Float64Array(256).map((_, meta) => (meta >= 253 ? Infinity : 1 + meta / 63));

function openGrid(width: number, height: number, kernel, goal = [0, 0]) {
  const grid = { width, height, metas: new Uint8Array(width * height), weights };
  const search = new TiledEStar(grid, kernel);
  search.reset(goal[0], goal[1]);
  const setMeta = (x: number, y: number, meta: number) => {
    const previous = grid.metas[y * width + x];
    grid.metas[y * width + x] = meta;
    search.setMeta(x, y, 1, Uint8Array.of(previous), 0, MAY_BE_DEARER | MAY_BE_CHEAPER);
  };
  const value = (x: number, y: number) => {
    search.settle(x, y, new Work());
    return search.valueAt(x, y);
  };
  return { grid, search, setMeta, value };
}

it("has the SIMD kernel here, and plans the same without WebAssembly", () => {
  expect(simdKernel).toBeDefined();
  const program = `import { Replanner } from "wayfront";
    const replanner = new Replanner();
    replanner.setMap({ info: { width: 101, height: 51, resolution: 1, origin: { position: { x: 0, y: 0 } } }, data: new Int8Array(5151) });
    replanner.setGoal({ x: 0.5, y: 0.5 });
    console.log(typeof WebAssembly, replanner.costToGoal({ x: 100.5, y: 50.5 }).toFixed(6));`;
  const flags = ["--no-expose-wasm", "--input-type=module", "--eval", program];
  expect(execFileSync(process.execPath, flags, { cwd: repositoryRoot, encoding: "utf8" })).toBe(
    "undefined 112.931948\n",
  );
});

describe.each([
  ["SIMD", simdKernel],
  ["plain", plainKernel],
])("with the %s kernel", (_name, kernel) => {
  it("gives E*'s reference values on an open grid", () => {
    const { value } = openGrid(101, 101, kernel);
    const cells = [
      [1, 0],
      [1, 1],
      [2, 1],
      [2, 2],
      [3, 1],
      [3, 2],
      [3, 3],
      [10, 10],
      [100, 50],
      [100, 100],
    ];
    expect(cells.map(([x, y]) => value(x, y).toFixed(6)).join(" ")).toBe(
      "1.000000 1.707107 2.545329 3.252436 3.442230 4.048043 4.755150 14.963252 112.931948 142.966419",
    );
  });

  it("gives the reference values behind a wall, and infinity once the wall is whole", () => {
    const { value, setMeta } = openGrid(5, 3, kernel);
    setMeta(2, 0, 254);
    setMeta(2, 1, 254);
    const values = [value(2, 2), value(3, 0), value(4, 1), value(4, 0)];
    expect(values.map((v) => v.toFixed(6)).join(" ")).toBe("3.545329 6.545329 6.252436 7.090658");
    setMeta(2, 2, 254);
    expect(value(4, 0)).toBe(Infinity);
  });

  it("equals the general algorithm under random edits", () => {
    const property = fc.property(fc.integer(), (seed) => {
      const random = seededRandom(seed);
      const below = (bound: number) => Math.floor(random() * bound);
      const [width, height] = [30 + below(45), 30 + below(45)];
      const goal = [below(width), below(height)];
      const tiled = openGrid(width, height, kernel, goal);
      const general = new EStarGrid({ width, height, slack: 0 });
      general.addGoal({ x: goal[0], y: goal[1] }, 0);
      for (let round = 0; round < 5; round++) {
        for (let edits = round === 0 ? below(1500) : 1 + below(60); edits > 0; edits--) {
          const [x, y, meta] = [below(width), below(height), [0, 254, below(253)][below(3)]];
          tiled.setMeta(x, y, meta);
          general.setMeta({ x, y }, 1 / weights[meta]);
        }
        general.propagate();
        const wrong = tiled.grid.metas.findIndex((_, cell) => {
          const [x, y] = [cell % width, Math.floor(cell / width)];
          return !agrees(tiled.value(x, y), general.value({ x, y }), 1e-10);
        });
        expect(wrong).toBe(-1);
      }
    });
    fc.assert(property, { numRuns: 12, endOnFailure: true });
  });
});

it("ends when a maze of dear cells with loops in it is cut off", () => {
  const side = 130;
  const property = fc.property(fc.integer(), fc.boolean(), (seed, isWhole) => {
    const random = seededRandom(seed);
    const below = (bound: number) => Math.floor(random() * bound);
    const { search, setMeta, grid } = openGrid(side, side, simdKernel);
    for (let cell = 10 * side; cell < side * side; cell++) setMeta(cell % side, Math.floor(cell / side), 252);
    for (let walls = 0; walls < 90; walls++) {
      const [x, y, isUpright] = [below(side - 30), 10 + below(side - 40), random() < 0.5];
      for (let along = below(30); along >= 0; along--)
        setMeta(isUpright ? x : x + along, isUpright ? y + along : y, 254);
    }
    const start = [below(side), 10 + below(side - 10)];
    setMeta(start[0], start[1], 0);
    search.updateStart(start[0], start[1]);
    search.settleAll(new Work());
    for (let x = 0; x < side; x++) setMeta(x, 9, 254);
    const work = new Work({ maxExpansions: 20 * grid.metas.length });
    if (isWhole) search.settleAll(work);
    else search.settle(start[0], start[1], work);
    expect([work.interrupted, search.settledValueAt(start[0], start[1])]).toEqual([false, Infinity]);
  });
  fc.assert(property, { numRuns: 60, endOnFailure: true });
});

describe("focusing on the start", () => {
  it("rests on a bound that holds for every slope and direction", () => {
    // One step of the walk moves along an axis with a chance in proportion to the drop that way. The mean of
    // exp(√2 (progress along any direction - drop)) must not exceed 1.
    let worst = 0;
    for (const weight of [1, 1.01, 1.2, 2, 5.06]) {
      for (let slant = 0; slant <= 90; slant += 0.5) {
        for (let direction = 0; direction <= 90; direction += 0.5) {
          const [dropX, dropY] = [Math.cos, Math.sin].map((part) => weight * part((slant * Math.PI) / 180));
          const [gainX, gainY] = [Math.cos, Math.sin].map((part) => part((direction * Math.PI) / 180));
          worst = Math.max(
            worst,
            (dropX * Math.exp(Math.SQRT2 * (gainX - dropX)) + dropY * Math.exp(Math.SQRT2 * (gainY - dropY))) /
              (dropX + dropY),
          );
        }
      }
    }
    expect(worst).toBeCloseTo(1, 12);
  });

  it("gives a fresh search's value through a long run of walls and boxes that come and go", () => {
    const property = fc.property(fc.integer(), (seed) => {
      const random = seededRandom(seed);
      const below = (bound: number) => Math.floor(random() * bound);
      const side = 200 + below(300);
      const [goal, start] = [0, 1].map(() => [below(side), below(side)]);
      const onGrid = (part: number) => Math.min(side - 1, Math.max(0, part));
      const { grid, search, setMeta, value } = openGrid(side, side, simdKernel, goal);
      const boxes: number[][] = [];
      const draw = ([x, y, width, height]: number[], meta: number) => {
        for (let row = y; row < Math.min(side, y + height); row++) {
          for (let column = x; column < Math.min(side, x + width); column++) setMeta(column, row, meta);
        }
      };
      const addBox = (corner: number[]) => {
        const thinAxis = below(3);
        boxes.push([...corner, ...[1, 2].map((axis) => 1 + below(thinAxis === axis ? 3 : thinAxis ? 120 : 40))]);
        draw(boxes.at(-1)!, [254, 254, below(253), below(20)][below(4)]);
      };
      for (let count = below(40); count > 0; count--) addBox([below(side), below(side)]);
      for (let step = 0; step < 40; step++) {
        for (let count = below(4); count > 0; count--) {
          if (below(2) && boxes.length > 0) draw(boxes.splice(below(boxes.length), 1)[0], 0);
          else {
            const share = random();
            addBox(
              start.map((part, axis) => onGrid(Math.floor(part + share * (goal[axis] - part)) + below(160) - 100)),
            );
          }
        }
        for (const axis of [0, 1]) start[axis] = onGrid(start[axis] + below(21) - 10);
        if (grid.metas[start[1] * side + start[0]] === 254) continue;
        search.updateStart(start[0], start[1]);
        const fresh = new TiledEStar(grid, simdKernel);
        fresh.reset(goal[0], goal[1]);
        fresh.settleAll(new Work());
        expect(agrees(value(start[0], start[1]), fresh.valueAt(start[0], start[1]), 1e-10), `step ${step}`).toBe(true);
      }
    });
    // In the examples, a value lies a hair below its tile's edge when a raise arrives there.
    const numRuns = Number(process.env.WAYFRONT_RUNS ?? 10);
    fc.assert(property, { numRuns, examples: [[733], [100_397]], endOnFailure: true });
  });

  it("skips most of a large map, yet gives the whole field's value as the start moves and the map changes", () => {
    const side = 900;
    let [focusedWork, wholeWork] = [0, 0];
    const property = fc.property(fc.integer(), (seed) => {
      const random = seededRandom(seed);
      const below = (bound: number) => Math.floor(random() * bound);
      const goal = [below(side), below(side)];
      const start = [below(side), below(side)];
      const focused = openGrid(side, side, simdKernel, goal);
      const drawBox = (x: number, y: number) => {
        const [width, height, meta] = [1 + below(70), 1 + below(70), [0, 254, 254, below(253)][below(4)]];
        for (let row = y; row < Math.min(side, y + height); row++) {
          for (let column = x; column < Math.min(side, x + width); column++) focused.setMeta(column, row, meta);
        }
      };
      for (let boxes = below(80); boxes > 0; boxes--) drawBox(below(side), below(side));
      for (let step = 0; step < 8; step++) {
        const share = random();
        const [x, y] = start.map((part, axis) =>
          Math.max(0, Math.floor(part + share * (goal[axis] - part)) - below(60)),
        );
        drawBox(x, y);
        for (const axis of [0, 1]) start[axis] = Math.min(side - 1, Math.max(0, start[axis] + below(81) - 40));
        if (focused.grid.metas[start[1] * side + start[0]] === 254) continue;
        const [work, whole] = [new Work(), new Work()];
        focused.search.updateStart(start[0], start[1]);
        focused.search.settle(start[0], start[1], work);
        const fresh = new TiledEStar(focused.grid, simdKernel);
        fresh.reset(goal[0], goal[1]);
        fresh.settleAll(whole);
        expect(agrees(focused.search.valueAt(start[0], start[1]), fresh.valueAt(start[0], start[1]), 1e-10)).toBe(true);
        if (step > 0) continue;
        focusedWork += work.expansions;
        wholeWork += whole.expansions;
      }
    });
    fc.assert(property, { numRuns: Number(process.env.WAYFRONT_RUNS ?? 10), endOnFailure: true });
    expect(focusedWork).toBeLessThan(0.5 * wholeWork);
  });
});
