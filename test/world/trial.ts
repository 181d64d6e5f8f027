// One random world, a robot in it, and a judge that knows only the world and what the robot was able to see.
import { seededRandom } from "../../src/common/random.js";
import { INSCRIBED_COST } from "../../src/costmap/costs.js";
import { distanceBetween } from "../../src/geometry/segments.js";
import { Replanner } from "../../src/replanner/replanner.js";
import { camera, crossings, firstHit, gapTo, laser, mapOf, measure, mount, post, room, slab } from "./true-world.js";

const [WIDTH, HEIGHT] = [9, 7];
const STEPS = 90;
/** People and the door have all gone by this step, and the robot has stopped. */
const STILL_FROM = 65;
/** `robot_radius` is 0.22 m between the centres of cells. Rounding to cells and noise can take 0.12 m of it. */
const BODY_METRES = 0.1;
/** A way counts as open if it is this far from everything, which allows for the same the other way. */
const ROOMY_METRES = 0.38;
/** A place has been seen open once it has been in plain sight so many times. */
const LOOKS = 15;

function makeWorld(seed) {
  const random = seededRandom(seed);
  const between = (low, high) => low + (high - low) * random();
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  const place = () => ({ x: between(0.6, WIDTH - 0.6), y: between(0.6, HEIGHT - 0.6) });
  const stick = (length, ...shape) => {
    const [{ x, y }, angle] = [place(), between(0, Math.PI)];
    const [dx, dy] = [(length / 2) * Math.cos(angle), (length / 2) * Math.sin(angle)];
    return slab(x - dx, y - dy, x + dx, y + dy, ...shape);
  };
  const some = (most, make) => Array.from({ length: 1 + Math.floor(most * random()) }, make);

  const [wallX, doorY] = [between(5, 6.5), between(1.5, 4.5)];
  const start = { x: wallX - between(1, 2.2), y: doorY + between(-0.3, 1.3), yaw: between(-0.3, 0.3) };
  const mapped = [
    ...room(WIDTH, HEIGHT),
    slab(wallX, 0, wallX, doorY, 0.1),
    slab(wallX, doorY + 1, wallX, HEIGHT, 0.1),
  ];
  const unmapped = [
    ...some(4, () => stick(between(1, 4), between(0.02, 0.15), pick(0.3, 1, 2))),
    ...some(5, () => post(place().x, place().y, between(0.015, 0.08))),
    // Crates that only some sensors meet, and a shelf that only a camera can.
    ...some(2, () => stick(between(0.4, 0.8), 0.4, pick(0.08, 0.25))),
    stick(1, 0.3, 0.42, 0.32),
  ].filter((thing) => gapTo([thing], start.x, start.y) > 0.5);
  const door = { thing: slab(wallX, doorY, wallX, doorY + 1), opens: between(10, STILL_FROM) };
  const walks = some(3, () => ({ from: place(), to: place(), comes: between(0, 30), goes: between(35, STILL_FROM) }));
  const passing = (step, robot) => [
    ...(step < door.opens ? [door.thing] : []),
    ...walks.flatMap(({ from, to, comes, goes }) => {
      const share = (step - comes) / 60;
      const person = post(from.x + share * (to.x - from.x), from.y + share * (to.y - from.y), 0.2);
      return step >= comes && step < goes && distanceBetween(person, robot) > 0.8 ? [person] : [];
    }),
  ];

  const infIsValid = random() < 0.5;
  const reach = infIsValid ? { maxMetres: 4, nothing: pick(Infinity, 4, 5) } : {};
  const sensors = [
    { ...laser(pick(360, 720, 1440), 0.12, pick(2 * Math.PI, 1.5 * Math.PI)), ...reach },
    ...(random() < 0.6 ? [{ ...laser(pick(360, 720), pick(0.2, 0.5)), ...reach }] : []),
    ...(random() < 0.4 ? [camera(pick(0.35, 0.6, 1))] : []),
  ];
  const [rangeNoise, poseNoise] = pick([0, 0], [0.01, 0], [0.01, 0.01], [0.01, 0.01]);
  // Three uniform draws are near enough to a normal one.
  const noise = (sigma) => 2 * sigma * (random() + random() + random() - 1.5);
  const metresPerStep = pick(0, 0.01, 0.05, 0.1, 0.15);
  return {
    mapped,
    unmapped,
    door,
    passing,
    start,
    sensors,
    infIsValid,
    rangeNoise,
    poseNoise,
    noise,
    metresPerStep,
    place,
  };
}

/** Whether a sensor has a clear view through a point, and for a hand's breadth around it. */
function isInPlainSight(point, things, robot) {
  const { z, span, elevations, maxMetres = 20 } = point.sensor;
  const metres = distanceBetween(point, robot);
  const bearing = Math.atan2(point.y - robot.y, point.x - robot.x);
  const spread = 0.1 / metres;
  const slope = (point.z - z) / metres;
  if (metres < 0.3 || metres > 2.9) return false;
  if (span < 6 && Math.acos(Math.cos(bearing - robot.yaw)) + spread > span / 2) return false;
  if (elevations && (Math.atan(slope) - spread < elevations[0] || Math.atan(slope) + spread > elevations.at(-1)))
    return false;
  return [0, -1, 1, -0.5, 0.5, -0.25, 0.25, -0.75, 0.75].every((side) => {
    const crossed = crossings(things, robot, bearing + side * spread);
    return (elevations ? [0, -spread, spread] : [0]).every((tilt) => {
      const hit = firstHit(crossed, z, slope + tilt);
      return hit.thing ? hit.metres > metres + 0.3 : !elevations || hit.metres < maxMetres;
    });
  });
}

/** The points of a 10 cm lattice that can be reached from the robot with room to spare. */
function openPlaces(robot, things, doubtful) {
  const isRoomy = (place) =>
    gapTo(things, place.x, place.y) > ROOMY_METRES &&
    doubtful.every((point) => distanceBetween(point, place) > ROOMY_METRES);
  const places = isRoomy(robot) ? [{ x: robot.x, y: robot.y, key: 0 }] : [];
  const tried = new Set([0]);
  for (const { x, y, key } of places) {
    for (const [right, up] of [
      [1, 0],
      [-1, 0],
      [0, 1],
      [0, -1],
    ]) {
      const next = { x: x + right / 10, y: y + up / 10, key: key + right + 1000 * up };
      if (!tried.has(next.key) && isRoomy(next)) places.push(next);
      tried.add(next.key);
    }
  }
  return places;
}

export function runTrial(seed) {
  const world = makeWorld(seed);
  const { sensors, noise, poseNoise } = world;
  const fixed = [...world.mapped, ...world.unmapped];
  const replanner = new Replanner({
    observation_sources: "lasers camera",
    "camera.data_type": "PointCloud2",
    inf_is_valid: world.infIsValid,
  });
  replanner.setMap(mapOf(world.mapped, WIDTH, HEIGHT, { x: -0.013, y: -0.021 }));
  const counts = {
    paths: 0,
    touchingPaths: 0,
    surfaces: 0,
    forgottenSurfaces: 0,
    openPlaces: 0,
    shutPlaces: 0,
    vacatedPlaces: 0,
  };
  let leastClearance = Infinity;
  /** Points that a sensor met on things that stay, and on things that go, until those have been seen open. */
  const surfaces = new Map();
  const vacated = new Map();
  /** Those on the door, while it is shut. */
  const doorSurfaces = new Map();
  let robot = world.start;
  let goal = world.place();

  function sense(step) {
    const things = [...fixed, ...world.passing(step, robot)];
    const present = [];
    if (step >= world.door.opens) doorSurfaces.clear();
    const believed = {
      x: robot.x + noise(poseNoise),
      y: robot.y + noise(poseNoise),
      yaw: robot.yaw + noise(poseNoise / 5),
    };
    for (const [key, point] of vacated) {
      if (!isInPlainSight(point, things, robot) || ++point.looks < LOOKS) continue;
      vacated.delete(key);
      counts.vacatedPlaces++;
    }
    for (const [index, sensor] of sensors.entries()) {
      const onHit = (thing, x, y, z, range) => {
        if (range > 2.55) return;
        const isSure = range < 2.45 && z > 0.07 && z < 1.95;
        const key = Math.floor(x * 25) * 1000 + Math.floor(y * 25);
        if (!fixed.includes(thing)) {
          vacated.set((key * 30 + Math.floor(z * 10)) * 3 + index, { x, y, z, sensor, looks: 0 });
          if (isSure && thing === world.door.thing) doorSurfaces.set(key, { x, y });
          else if (isSure) present.push({ x, y });
        } else if (isSure && !surfaces.has(key) && !world.mapped.includes(thing)) surfaces.set(key, { x, y });
      };
      const reading = measure(things, sensor, robot, { noise: () => noise(world.rangeNoise), onHit });
      replanner[sensor.elevations ? "applyCloud" : "applyScan"](reading, mount(believed, sensor.z));
    }
    replanner.setPose(believed);
    return present;
  }

  function plan(present = []) {
    const { path } = replanner.replan();
    let clearance = Math.min(...path.map(({ x, y }) => gapTo(world.mapped, x, y)));
    for (const point of [...surfaces.values(), ...doorSurfaces.values(), ...present]) {
      for (const pose of path) clearance = Math.min(clearance, distanceBetween(point, pose));
    }
    leastClearance = Math.min(leastClearance, clearance);
    counts.paths += Number(path.length > 0);
    counts.touchingPaths += Number(clearance < BODY_METRES);
    return path;
  }

  /** Turns towards the path and drives along it. False if there is none, or something that it has not seen is in the way. */
  function drive(path) {
    const ahead = path.find((pose) => distanceBetween(pose, robot) > 0.2);
    if (!ahead) return false;
    const bearing = Math.atan2(ahead.y - robot.y, ahead.x - robot.x);
    const turn = Math.atan2(Math.sin(bearing - robot.yaw), Math.cos(bearing - robot.yaw));
    const mostTurn = 3 * world.metresPerStep;
    const metres = Math.abs(turn) < 0.5 ? world.metresPerStep : 0;
    const [x, y] = [robot.x + metres * Math.cos(bearing), robot.y + metres * Math.sin(bearing)];
    if (gapTo(fixed, x, y) < 0.19) return false;
    robot = { x, y, yaw: robot.yaw + Math.max(-mostTurn, Math.min(mostTurn, turn)) };
    return true;
  }

  replanner.setGoal(goal);
  for (let step = 0, path = []; step < STEPS; step++) {
    const present = sense(step);
    if (step % 2 === 0) path = plan(present);
    if (step >= STILL_FROM || drive(path)) continue;
    goal = world.place();
    replanner.setGoal(goal);
  }

  // Goals just behind what was seen tempt a path through it.
  const seen = [...surfaces.values()];
  for (const point of seen.filter((_, index) => index % Math.ceil(seen.length / 8) === 0)) {
    const share = 0.4 / distanceBetween(point, robot);
    replanner.setGoal({ x: point.x + share * (point.x - robot.x), y: point.y + share * (point.y - robot.y) });
    plan();
  }
  // With the goal at the robot, a finite cost is a path from that place.
  replanner.setGoal(robot);
  const hasPath = (place) => Number.isFinite(replanner.costToGoal(place));
  const open = openPlaces(robot, fixed, [...vacated.values()]);
  counts.surfaces = seen.length;
  // Stricter than asking for a path from there, which a wall all round would hide.
  const { costmap } = replanner;
  costmap.update();
  const mayStandOn = (point) => costmap.costs[costmap.geometry.cellAt(point)] < INSCRIBED_COST;
  counts.forgottenSurfaces = seen.filter(mayStandOn).length;
  counts.openPlaces = open.length;
  counts.shutPlaces = open.filter((place) => !hasPath(place)).length;
  return { counts, leastClearance };
}
