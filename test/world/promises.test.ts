// What docs/costmap.md promises of marks, one situation at a time.
import { describe, expect, it } from "vitest";
import { seededRandom } from "../../src/common/random.js";
import { Replanner } from "../../src/replanner/replanner.js";
import { cellsCosting, costAt, costmapOf, gridOf, SOURCE, scanOf, UNINFLATED } from "../costmap/support.js";
import { cloudOf } from "../support/clouds.js";
import { camera, gapTo, laser, mapOf, measure, mount, post, room, slab } from "./true-world.js";

const WALLS = room(8, 6);
const CAMERA_SOURCE = { ...SOURCE, minHeightMetres: 0.05, maxHeightMetres: 2 };
const ROBOT = { x: 2, y: 3, yaw: 0 };

/** On a blank map, so that every lethal cell is a mark. */
const blank = (options = {}) => costmapOf(gridOf(160, 120, { x: -0.013, y: -0.021 }), { ...UNINFLATED, ...options });

function look(costmap, things, sensor, pose, { source = {}, believed = pose, ...rest }: any = {}) {
  const reading = measure([...WALLS, ...things], sensor, pose, rest);
  if (sensor.elevations) costmap.applyCloud(reading, mount(believed, sensor.z), { ...CAMERA_SOURCE, ...source });
  else costmap.applyScan(reading, mount(believed, sensor.z), { ...SOURCE, ...source });
}

/** The centres of the marked cells that lie at none of these things. */
const marksOff = (costmap, things = []) =>
  cellsCosting(costmap, 254)
    .map((cell) => costmap.geometry.centreOf(cell))
    .filter(({ x, y }) => gapTo([...WALLS, ...things], x, y) > 0.08);

function noiseOf(metres) {
  const random = seededRandom(7);
  return () => 2 * metres * (random() + random() + random() - 1.5);
}

describe("a fence that the robot has driven past", () => {
  it.each([
    [360, 0, 1, 0],
    [720, 0.02, 0.35, 0],
    [720, 0.4, 0.6, 0.01],
    [1440, 0.78, 0.35, 0.01],
  ])("stays, with %d beams, at %d rad, %d m aside and %d m of noise", (beams, yaw, aside, noiseMetres) => {
    const at = (ahead, left) => ({
      x: 4 + ahead * Math.cos(yaw) - left * Math.sin(yaw),
      y: 3 + ahead * Math.sin(yaw) + left * Math.cos(yaw),
    });
    const [start, end] = [at(-2.5, aside), at(0.5, aside)];
    const fence = slab(start.x, start.y, end.x, end.y, 0.02);
    const [costmap, noise] = [blank({ inscribedRadiusMetres: 0.1 }), noiseOf(noiseMetres)];
    for (let metres = -3; metres < 3.6; metres += 0.05) {
      const pose = { ...at(metres, 0), yaw };
      const believed = { x: pose.x + noise(), y: pose.y + noise(), yaw };
      look(costmap, [fence], laser(beams), pose, { noise, believed });
    }
    const points = Array.from({ length: 61 }, (_, index) => at(index / 20 - 2.5, aside));
    expect(points.filter(({ x, y }) => costAt(costmap, x, y) < 253)).toEqual([]);
  });
});

describe("a door that reopens before a robot that stands", () => {
  const jambs = [slab(4, 0, 4, 2.6, 0.1), slab(4, 3.4, 4, 6, 0.1)];
  const door = slab(4, 2.6, 4, 3.4);
  const places = [ROBOT, { x: 3.3, y: 2.62, yaw: 0.3 }, { x: 2.9, y: 1.9, yaw: 1 }];

  it.each([180, 360, 1440])("goes in one scan of %d beams, right up to its edges", (beams) => {
    for (const pose of places) {
      const [costmap, neverShut] = [blank(), blank()];
      look(costmap, [...jambs, door], laser(beams), pose);
      expect(marksOff(costmap, jambs).length).toBeGreaterThan(5);
      for (const each of [costmap, neverShut]) look(each, jambs, laser(beams), pose);
      // From a slant, the beam that made a mark may now end on the jamb just behind it.
      if (pose === ROBOT) expect(cellsCosting(costmap, 254)).toEqual(cellsCosting(neverShut, 254));
      expect(marksOff(costmap, jambs)).toEqual([]);
    }
  });

  it.each([
    ["a laser", laser(360), 0.01],
    ["a camera", camera(), 0],
    ["a camera", camera(), 0.01],
  ])("gives a path again with %s (%#)", (_, sensor, noiseMetres) => {
    const replanner = new Replanner();
    const noise = noiseOf(noiseMetres);
    replanner.setMap(mapOf([...WALLS, ...jambs], 8, 6));
    replanner.setPose(ROBOT);
    replanner.setGoal({ x: 6, y: 3 });
    const statusAfter = (things) => {
      for (let frame = 0; frame < 15; frame++) {
        const believed = { x: ROBOT.x + noise(), y: ROBOT.y + noise(), yaw: noise() / 5 };
        look(replanner.costmap, things, sensor, ROBOT, { noise, believed });
      }
      return replanner.replan().status;
    };
    expect([statusAfter([...jambs, door]), statusAfter(jambs)]).toEqual(["no-path", "found"]);
  });
});

describe("a sensor clears only what it could see", () => {
  const crate = slab(3.7, 2.6, 3.7, 3.4, 0.4, 0.25);
  const shelf = slab(3.7, 2.6, 3.7, 3.4, 0.4, 0.6, 0.5);
  const looksUp = camera(0.6, 120, 40, [0, 0.4]);

  it.each([
    ["a high laser, a low one's crate", crate, laser(720, 0.1), laser(720, 0.5)],
    ["a low laser, a high one's shelf", shelf, laser(720, 0.55), laser(720, 0.1)],
    ["a laser, a camera's crate below it", crate, camera(), laser(720, 0.3)],
    ["a laser, a camera's shelf above it", shelf, camera(), laser(720, 0.45)],
    ["a camera that looks up, a laser's crate", crate, laser(720, 0.1), looksUp],
    ["a camera that looks up, another's crate", crate, camera(), looksUp],
  ])("so it leaves: %s", (_, thing, seer, other) => {
    const costmap = blank();
    look(costmap, [thing], seer, ROBOT);
    const marks = marksOff(costmap);
    expect(marks.length).toBeGreaterThan(14);
    for (let step = 0; step < 10; step++) look(costmap, [thing], other, { ...ROBOT, x: ROBOT.x + step / 50 });
    expect(marksOff(costmap)).toEqual(marks);
    look(costmap, [], seer, ROBOT);
    expect(marksOff(costmap)).toEqual([]);
  });

  it("so a camera clears what a laser marked in its view", () => {
    const costmap = blank();
    look(costmap, [crate], laser(720, 0.2), ROBOT);
    expect(marksOff(costmap).length).toBeGreaterThan(14);
    for (let frame = 0; frame < 3; frame++) look(costmap, [], camera(), ROBOT);
    expect(marksOff(costmap)).toEqual([]);
  });
});

describe("a 3D lidar of 16 rings", () => {
  const lidar = { ...camera(0.5, 900, 16, [-0.26, 0.26]), span: 2 * Math.PI };
  // Anything higher passes above the top ring as the robot draws near, and then nothing can clear it.
  const source = { maxHeightMetres: 0.8 };

  it.each([0, 0.03])("forgets someone who has left and keeps a rail, at %d m a frame", (metres) => {
    const [rail, person] = [slab(2, 4, 3.5, 4, 0.03, 0.65, 0.6), post(4, 2.5, 0.2)];
    const [costmap, noise] = [blank({ inscribedRadiusMetres: 0.1 }), noiseOf(0.01)];
    const seen = [];
    const onHit = (thing, x, y) => thing === rail && seen.push({ x, y });
    for (let frame = 0; frame < 20; frame++) {
      const pose = { ...ROBOT, x: 2 + frame * metres };
      look(costmap, frame < 5 ? [rail, person] : [rail], lidar, pose, { noise, onHit, source });
      if (frame === 4) expect(marksOff(costmap, [rail]).length).toBeGreaterThan(5);
    }
    expect(marksOff(costmap, [rail])).toEqual([]);
    expect(seen.length).toBeGreaterThan(100);
    expect(seen.filter(({ x, y }) => costAt(costmap, x, y) < 253)).toEqual([]);
  });
});

it("clears what a laser marked while the robot rocked, once it is level", () => {
  const costmap = blank();
  const half = (1.5 * Math.PI) / 360;
  const pitched = { ...mount(ROBOT, 0.2), rotation: { x: 0, y: Math.sin(half), z: 0, w: Math.cos(half) } };
  costmap.applyScan(measure([post(4.4, 3, 0.2)], laser(), ROBOT), pitched, SOURCE);
  expect(marksOff(costmap).length).toBeGreaterThan(5);
  look(costmap, [], laser(), ROBOT);
  expect(marksOff(costmap)).toEqual([]);
});

describe("no return", () => {
  // The first two round down as 32-bit floats.
  const cases = [1.3, 2.1, 12, 1000].flatMap((max) => [max, max + 1, Infinity].map((range) => [range, max]));
  cases.push([Infinity, Infinity]);

  it.each(cases)("as %d, with a range_max of %d, never marks, and clears only with inf_is_valid", (range, max) => {
    const scan = (metres) => ({ ...scanOf(new Float32Array(41).fill(metres), -0.2, 0.01), range_max: max });
    const costmap = blank();
    costmap.applyScan(scan(1), mount(ROBOT, 0), SOURCE);
    const marks = cellsCosting(costmap, 254);
    expect(marks.length).toBeGreaterThan(7);
    costmap.applyScan(scan(range), mount(ROBOT, 0), SOURCE);
    expect(cellsCosting(costmap, 254)).toEqual(marks);
    costmap.applyScan(scan(range), mount(ROBOT, 0), { ...SOURCE, infIsValid: true });
    expect(cellsCosting(costmap, 254)).toEqual([]);
  });

  it("clears nothing past range_max", () => {
    const costmap = blank();
    costmap.applyScan(scanOf([2]), mount(ROBOT, 0), SOURCE);
    costmap.applyScan({ ...scanOf([Infinity]), range_max: 1.5 }, mount(ROBOT, 0), { ...SOURCE, infIsValid: true });
    expect(costAt(costmap, 4, 3)).toBe(254);
  });
});

describe("mark_lifetime", () => {
  function planner(parameters) {
    const replanner = new Replanner(parameters);
    replanner.setMap(mapOf(WALLS, 8, 6));
    replanner.setPose(ROBOT);
    replanner.setGoal({ x: 6, y: 3 });
    const see = () => replanner.applyScan(measure([post(4, 3, 0.4)], laser(), ROBOT), ROBOT);
    const swervesAt = (seconds) => replanner.setTime(seconds) && replanner.replan().length > 4.1;
    return { see, swervesAt };
  }

  it("is off by default", () => {
    const { see, swervesAt } = planner({});
    see();
    expect([0, 1e9].map(swervesAt)).toEqual([true, true]);
  });

  it("counts from the last time that a mark was seen", () => {
    const { see, swervesAt } = planner({ mark_lifetime: 10 });
    swervesAt(100);
    see();
    expect(swervesAt(108)).toBe(true);
    see();
    expect([117.9, 118.1].map(swervesAt)).toEqual([true, false]);
  });

  it("counts from the first time given, and afresh when time goes back", () => {
    const { see, swervesAt } = planner({ mark_lifetime: 10 });
    see();
    expect([1000, 1009, 5, 14, 16].map(swervesAt)).toEqual([true, true, true, true, false]);
  });
});

describe("a new map", () => {
  const offices = [slab(3, 0, 3, 2), slab(5, 2, 5, 6), slab(0, 4.5, 3.5, 4.5), slab(5, 3.5, 8, 3.5)];
  const stores = [0.7, 1.5, 2.3, 3.9, 5.2].map((y) => slab(0.8, y, 7.2, y));
  const home = mapOf([...WALLS, ...offices], 8, 6);
  const moved = (metres) => [...WALLS, ...offices].map((wall) => ({ ...wall, x: wall.x + metres, y: wall.y - metres }));
  const explored = { ...home, data: home.data.map((value, cell) => (cell % 160 < 85 ? value : -1)) };

  function after(first, second) {
    const replanner = new Replanner();
    const warnings = [];
    replanner.on("warning", (text) => warnings.push(text));
    replanner.setMap(first);
    replanner.applyScan(scanOf([1.52]), { ...ROBOT, y: 3.02 });
    replanner.setMap(second);
    return { isMarked: costAt(replanner.costmap, 3.52, 3.02) === 254, warnings };
  }

  it.each([
    ["of the same size", mapOf([...WALLS, ...stores], 8, 6)],
    ["of another size", mapOf([...room(12, 9), ...stores], 12, 9)],
    ["that lies elsewhere", gridOf(100, 100, { x: 50 })],
  ])("of another place, %s, forgets marks and warns", (_, map) => {
    expect(after(home, map)).toEqual({ isMarked: false, warnings: [expect.stringContaining("another place")] });
  });

  it.each([
    ["is explored further", explored, home],
    ["grows", mapOf([...WALLS, ...offices], 4.5, 6), mapOf([...WALLS, ...offices], 10, 8, { x: -1.02, y: -0.51 })],
    ["is corrected by 0.2 m", home, mapOf(moved(0.2), 8, 6)],
    ["grows and is corrected", explored, mapOf(moved(0.15), 9, 7, { x: -0.33, y: -0.47 })],
    ["gains walls", home, mapOf([...WALLS, ...offices, ...stores], 8, 6)],
    ["loses walls", home, mapOf(WALLS, 8, 6)],
  ])("that %s keeps them", (_, first, second) => {
    expect(after(first, second)).toEqual({ isMarked: true, warnings: [] });
  });
});

describe("a voxel threshold", () => {
  const voxels = { originMetres: 0, heightMetres: 0.05, markThreshold: 1 };
  const source = { minHeightMetres: -0.1, voxels };
  const crate = slab(3.2, 2.7, 3.2, 3.3, 0.3, 0.3);

  it.each([0.5, 1.1, 2])("marks a crate but not the floor, and clears it after a move of %d cm", (centimetres) => {
    const costmap = blank();
    look(costmap, [], camera(), ROBOT, { source });
    expect(marksOff(costmap)).toEqual([]);
    look(costmap, [crate], camera(), ROBOT, { source });
    expect(marksOff(costmap).length).toBeGreaterThan(10);
    expect(marksOff(costmap, [crate])).toEqual([]);
    for (let step = 1; step <= 8; step++) {
      look(costmap, [], camera(), { ...ROBOT, x: ROBOT.x - (step * centimetres) / 100 }, { source });
    }
    expect(marksOff(costmap)).toEqual([]);
  });

  it("adds up the voxels of a cell over clouds, but not over channels", () => {
    const costmap = blank();
    const costAfter = (z, channel) => {
      costmap.applyCloud(cloudOf([[1, 0, z]]), mount(ROBOT, 0), { ...SOURCE, voxels, channel });
      return costAt(costmap, 3, 3);
    };
    expect([costAfter(0.32, 0), costAfter(0.33, 0), costAfter(0.82, 1), costAfter(0.82, 0)]).toEqual([0, 0, 0, 254]);
  });

  it("does not count a mark under the threshold that has been seen through", () => {
    const costmap = blank();
    for (const point of [
      [1, 0, 0.32],
      [2, 0, 0.64],
      [1, 0, 0.82],
    ]) {
      costmap.applyCloud(cloudOf([point]), mount(ROBOT, 0), { ...SOURCE, voxels });
    }
    expect(cellsCosting(costmap, 254)).toEqual([]);
  });

  it("keeps no marks of the floor that the robot has left, but keeps a crate", () => {
    const costmap = costmapOf(gridOf(1000, 120), UNINFLATED);
    const sensor = camera(0.6, 60, 40);
    const floor = measure([], sensor, ROBOT);
    costmap.applyCloud(measure([crate], sensor, ROBOT), mount(ROBOT, 0.6), { ...SOURCE, ...source });
    const marks = cellsCosting(costmap, 254);
    const bytes = Array.from({ length: 160 }, (_, step) => {
      costmap.applyCloud(floor, mount({ x: 5 + step / 4, y: 3 }, 0.6), { ...SOURCE, ...source });
      return costmap.memoryBytes;
    });
    expect(Math.max(...bytes.slice(120))).toBeLessThan(1.1 * Math.max(...bytes.slice(0, 40)));
    expect(marks.length).toBeGreaterThan(10);
    expect(cellsCosting(costmap, 254)).toEqual(marks);
  });
});
