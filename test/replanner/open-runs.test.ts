import fc from "fast-check";
import { expect, it } from "vitest";
import { seededRandom } from "../../src/common/random.js";
import { END, FIRST, IS_REACHED, LINE, OpenRuns, RUN_SIZE } from "../../src/replanner/open-runs.js";
import { Terrain } from "../../src/replanner/terrain.js";
import { costmapOf, gridOf } from "../costmap/support.js";

/** For each cell of the window: 0 unless it is in a run, 1 if it is, and 2 if that is reached. */
function statesOf(runs, side) {
  const states = Array(side * side).fill(0);
  for (let run = 0; run < runs.length; run += RUN_SIZE) {
    const lineStart = runs[run + LINE] * side;
    states.fill(1 + runs[run + IS_REACHED], lineStart + runs[run + FIRST], lineStart + runs[run + END]);
  }
  return states;
}

function find(data, width, allowUnknown, ...window) {
  const costmap = costmapOf({ ...gridOf(width, data.length / width), data }, { mapType: "costmap" });
  return new OpenRuns(costmap).find(new Terrain(costmap.geometry, costmap.costs, allowUnknown), ...window);
}

it("finds the open cells, and those in reach, that a flood cell by cell does", () => {
  const property = fc.property(fc.integer(), fc.boolean(), (seed, allowUnknown) => {
    const random = seededRandom(seed);
    const below = (bound) => Math.floor(random() * bound);
    const [width, height, side] = [1 + below(100), 1 + below(80), 1 + below(100)];
    const clutter = random() * 0.7;
    const data = Array.from({ length: width * height }, () => (random() < clutter ? [98, 99, 100, -1][below(4)] : 0));
    const from = { x: below(width), y: below(height) };
    const [column, row] = [from.x - below(side), from.y - below(side)];
    const chords = Int32Array.from({ length: 2 * side }, (_, at) =>
      at % 2 ? side - below(side / 4) : below(side / 4),
    );

    const truth = Array.from({ length: side * side }, (_, at) => {
      const [place, line] = [at % side, Math.floor(at / side)];
      const [x, y] = [column + place, row + line];
      if (place < chords[2 * line] || place >= chords[2 * line + 1] || x < 0 || x >= width) return 0;
      return Number([0, 98, ...(allowUnknown ? [-1] : [])].includes(data[y * width + x]));
    });
    for (const toVisit = [(from.y - row) * side + from.x - column]; toVisit.length > 0; ) {
      const at = toVisit.pop();
      if (truth[at] !== 1) continue;
      truth[at] = 2;
      toVisit.push(at - side, at + side, at % side > 0 ? at - 1 : -1, (at + 1) % side > 0 ? at + 1 : -1);
    }
    expect(statesOf(find(data, width, allowUnknown, column, row, chords, from), side).join("")).toBe(truth.join(""));
  });
  fc.assert(property);
});

it("has room for the widest window where every other cell blocks", () => {
  const side = 1999;
  const data = Array.from({ length: side * 40 }, (_, cell) => ((cell % side) % 2) * 100);
  const chords = Int32Array.from({ length: 2 * side }, (_, at) => (at % 2) * side);
  const runs = find(data, side, false, 0, 0, chords, { x: side - 1, y: 0 });
  expect(runs.length).toBe(RUN_SIZE * 40 * 1000);
  expect([...runs.slice(-2 * RUN_SIZE)]).toEqual([39, side - 3, side - 2, 0, 39, side - 1, side, 1]);
});
