import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PNG } from "pngjs";
import { describe, expect, it } from "vitest";
import { saveMap } from "../../src/maps/index.js";
import { Demo } from "../../src/sim/demo.js";
import { ROBOTS } from "../../src/sim/robots.js";
import { warehouseScenario } from "../../src/sim/warehouse.js";
import { drawGrid } from "../../src/testing/index.js";
import { coveredCell, measure } from "../kinematic/checker.js";
import { FORKLIFT, room } from "../kinematic/support.js";
import { scratchFolder, wayfront } from "../support/cli.js";
import { testExamples } from "../support/docs.js";

const ROOMS = ["###########", "#...#...#?#", "#.......#?#", "#...#...###", "#...#...#.#", "###########"];

describe("wayfront demo, with no terminal", () => {
  it.each(["estar", "dstar-lite"])("drives round the shut door to the goal with %s", (planner) => {
    const cwd = scratchFolder();
    const run = wayfront(["demo", "--json", "-p", `planner=${planner}`], { cwd });
    const summary = run.json();
    expect(summary).toMatchObject({ arrived: true, collisions: 0, planner });
    expect(summary.least_clearance).toBeGreaterThan(0.05);
    // From (2.5, 3) to the door's trigger, through the opening at (20, 17) and on to (27.5, 3). By the door it is 30 m.
    expect(summary.distance).toBeGreaterThan(41);
    expect(summary.distance).toBeLessThan(52);
    expect(summary.repairs.count).toBeGreaterThan(50);
    expect(summary.repairs.mean_expansions * 4).toBeLessThan(summary.fresh_searches.mean_expansions);
    expect(run.status).toBe(0);
    expect(run.stderr).not.toContain("warning");
    expect(PNG.sync.read(readFileSync(join(cwd, "wayfront-demo.png"))).width).toBeGreaterThan(600);
    expect(readFileSync(join(cwd, "wayfront-demo.html"), "utf8")).toContain("Route switch");
  });

  it("runs the example mission, in which the door changes the shelf", () => {
    const summary = wayfront(["demo", "--mission", "--json"], { cwd: scratchFolder() }).json();
    expect(summary).toMatchObject({ arrived: true, collisions: 0 });
    expect(summary.steps.map(({ place }) => place)).toEqual(["shelf_b", "charger", "dispatch"]);
  });

  it("finds a long trip on a user's map, even a turned one, and exits 1 for a goal that it cannot reach", async () => {
    const cwd = scratchFolder();
    const grid = drawGrid(ROOMS);
    const origin = { position: { x: -3, y: 7 }, orientation: { x: 0, y: 0, z: Math.sin(0.3), w: Math.cos(0.3) } };
    await saveMap(join(cwd, "turned.yaml"), { ...grid, info: { ...grid.info, origin } });
    const summary = wayfront(["demo", "--map", "turned.yaml", "--json"], { cwd }).json();
    expect(summary).toMatchObject({ arrived: true, collisions: 0 });
    expect(summary.distance).toBeGreaterThan(6);

    await saveMap(join(cwd, "rooms.yaml"), grid);
    const sealed = wayfront(["demo", "--map", "rooms.yaml", "--start", "2,2", "--goal", "9.5,1.5"], { cwd });
    expect(sealed.stdout).toMatch(/^Stopped short of the goal.*\n.*blocked/);
    expect(sealed.status).toBe(1);

    const outside = wayfront(["demo", "--map", "rooms.yaml", "--start", "2,2", "--goal", "90,2"], { cwd });
    expect(outside.stdout).toMatch(/^Stopped short.*\n.*outside the map.*\n\nPicture/);
  });

  it("finds a forklift a trip on a user's map, with room for it at both ends", async () => {
    const cwd = scratchFolder();
    await saveMap(join(cwd, "yard.yaml"), room(9, 5, [4, 0, 4.2, 3]));
    const { stdout, status } = wayfront(["demo", "--robot", "forklift", "--map", "yard.yaml"], { cwd });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^Reached the goal: .* least clearance 0\.[1-9]/)]);
  });

  it.each([
    [["--robot", "tank"], "round, forklift"],
    [["--map", "absent.yaml"], "absent.yaml"],
    [["--port", "70000"], "1 to 65535"],
    [["--headless", "--port", "0"], "cannot be used with"],
    [["--report", "absent/run.html"], "absent/run.html"],
    [["--report", "same", "--image", "./same"], "a file of its own"],
    [["--image", "run.jpg"], "End the name with .png"],
    [["--goal", "3,3", "-p", "mission_file=errand.yaml"], "sets its own goals"],
    [["-p", "planer=estar"], 'Did you mean "planner"'],
  ])("refuses %j before it drives", (args, message) => {
    const cwd = scratchFolder();
    const { status, stderr } = wayfront(["demo", ...args], { cwd });
    expect(stderr).toContain(message);
    expect(status).toBe(2);
    expect(existsSync(join(cwd, "wayfront-demo.png"))).toBe(false);
  });
});

it("the forklift crosses the warehouse and backs into the bay", () => {
  const scenario = warehouseScenario({ endsInBay: true });
  const demo = new Demo({ scenario, parameters: { ...ROBOTS.forklift, inf_is_valid: true } });
  while (!demo.isFinished && !demo.isStuck) demo.step();
  const { pose, collisions, leastClearanceMetres, reversedMetres, world } = demo.simulator;
  expect([demo.isFinished, collisions]).toEqual([true, 0]);
  expect(pose).toEqual({
    x: expect.closeTo(27.5, 1),
    y: expect.closeTo(0.8, 0.7),
    yaw: expect.closeTo(Math.PI / 2, 1),
  });
  expect(measure(demo.trail.slice(-20)).reversed).toBeGreaterThan(0.9);
  expect(reversedMetres).toBeCloseTo(measure(demo.trail).reversed, 0);
  // Its back ends about 0.3 m from the wall.
  expect(leastClearanceMetres).toBeGreaterThan(0.05);
  expect(leastClearanceMetres).toBeLessThan(0.36);
  const building = { info: room(30, 20).info, data: world.map };
  expect(demo.trail.filter((each) => coveredCell(building, FORKLIFT, each))).toEqual([]);
});

it("the simulated robot takes its frames and its size from the parameters", () => {
  const parameters = { global_frame: "world", robot_base_frame: "body", robot_radius: 0.5 };
  const demo = new Demo({ scenario: { ...warehouseScenario(), start: { x: 1.2, y: 3, yaw: 0 } }, parameters });
  demo.step();
  expect(demo.latest?.result.status).toBe("found");
  // From the centre of the west wall's cells, to a body that is 1.6 cells smaller than its radius.
  expect(demo.simulator.leastClearanceMetres).toBeCloseTo(1.025 - 0.42, 2);
});

it("a demo takes the same way every time", () => {
  const [first, second] = [0, 1].map(() => {
    const demo = new Demo({ scenario: warehouseScenario(), parameters: {} });
    while (demo.simulator.elapsedSeconds < 4) demo.step();
    expect(demo.tally.abandonedPaths).not.toEqual([]);
    return demo.trail;
  });
  expect(first).toEqual(second);
});

testExamples("docs/viewer.md");
