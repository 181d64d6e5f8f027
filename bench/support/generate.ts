import { type OccupancyGrid, type Point, Replanner } from "wayfront";
import { seededRandom } from "../../dist/common/random.js";
import { boxPatch, JOURNEY_PARAMETERS, type Journey, type JourneyKind } from "./journey.js";

const METRES_PER_CELL = 0.05;
const BOXES_AT_ONCE = 4;

/** A square floor strewn with blocks 1 to 3 m wide, as densely whatever its size. */
export function generatedMap(side: number): OccupancyGrid & { data: Int8Array } {
  const random = seededRandom(1);
  const data = new Int8Array(side * side);
  for (let blocks = Math.round((side * side) / 12_000); blocks > 0; blocks--) {
    const [width, height] = [20 + Math.floor(random() * 40), 20 + Math.floor(random() * 40)];
    const [column, row] = [Math.floor(random() * (side - width)), Math.floor(random() * (side - height))];
    for (let line = row; line < row + height; line++)
      data.fill(100, line * side + column, line * side + column + width);
  }
  return {
    info: { width: side, height: side, resolution: METRES_PER_CELL, origin: { position: { x: 0, y: 0 } } },
    data,
  };
}

/** Part of a map that is not turned, in its place. What lies past the map's edge is unknown. */
export function windowOf({ info, data }: OccupancyGrid, column: number, row: number, width: number, height: number) {
  const { x, y } = info.origin.position;
  const position = { x: x + column * info.resolution, y: y + row * info.resolution };
  const part = new Int8Array(width * height).fill(-1);
  for (let line = Math.max(0, row); line < Math.min(info.height, row + height); line++) {
    for (let along = Math.max(0, column); along < Math.min(info.width, column + width); along++) {
      part[(line - row) * width + along - column] = data[line * info.width + along];
    }
  }
  return { info: { ...info, width, height, origin: { position } }, data: part };
}

/** Drives between two far ends of a map's free floor, and records where the robot was and which boxes came and went. */
export function generatedJourney(mapName: string, map: OccupancyGrid, kind: JourneyKind, maxSteps = Infinity): Journey {
  const random = seededRandom(2);
  const replanner = new Replanner({ ...JOURNEY_PARAMETERS, tolerance: 0 });
  replanner.setMap(map);
  const { geometry, costs } = replanner.costmap;
  const centred = (point: Point): Point => geometry.centreOf(geometry.cellAt(point));
  const { start, goal } = farEnds(replanner, random);
  replanner.setGoal(goal);
  replanner.setPose(start);
  let { path } = replanner.replan();
  const stride = kind === "near" ? 4 : Math.ceil(path.length / 60);
  const boxes: number[][] = [];
  const steps: Journey["steps"][number][] = [{ pose: start, patches: [] }];

  const boxAround = (point: Point): number[] | undefined => {
    const [width, height] = [0, 1].map(() => Math.round((0.3 + 0.3 * random()) / geometry.metresPerCell));
    const { x, y } = geometry.toGrid(point);
    const [column, row] = [Math.floor(x - width / 2), Math.floor(y - height / 2)];
    if (!geometry.contains(column, row) || !geometry.contains(column + width, row + height)) return undefined;
    // Only bare floor gets a box, so that taking the box away restores the map.
    for (let cell = 0; cell < width * height; cell++) {
      if (costs[(row + Math.floor(cell / width)) * geometry.width + column + (cell % width)] >= 254) return undefined;
    }
    return [column, row, width, height];
  };
  const nextPlace = (pose: Point): Point | undefined => {
    const ahead = path.slice(stride + Math.ceil(1 / geometry.metresPerCell));
    if (kind === "anywhere") return ahead[Math.floor(random() * ahead.length)];
    if (steps.length % 10 === 0) return ahead[Math.floor((2 * random()) / geometry.metresPerCell)];
    const [angle, range] = [2 * Math.PI * random(), 1 + 2 * random()];
    return random() < 0.3 ? { x: pose.x + range * Math.cos(angle), y: pose.y + range * Math.sin(angle) } : undefined;
  };

  while (path.length > 2 * stride && steps.length <= maxSteps) {
    const pose = centred(path[stride]);
    const place = nextPlace(pose);
    const box = place && boxAround(place);
    const patches = box && boxes.length === BOXES_AT_ONCE ? [boxPatch([...(boxes.shift() as number[]), 0])] : [];
    replanner.setPose(pose);
    for (const patch of patches) replanner.applyPatch(patch);
    if (box) replanner.applyPatch(boxPatch([...box, 100]));
    let result = replanner.replan();
    if (box && result.status === "found" && costs[geometry.cellAt(pose)] < 253) {
      boxes.push(box);
      patches.push(boxPatch([...box, 100]));
    } else if (box) {
      replanner.applyPatch(boxPatch([...box, 0]));
      result = replanner.replan();
    }
    steps.push({ pose, patches });
    path = result.path;
  }
  return { name: `${mapName}-${kind}`, kind, map, goal, steps };
}

/** Of a few hundred free cells, takes the largest group that connects, and its two ends along the map's diagonal. */
function farEnds(replanner: Replanner, random: () => number): { start: Point; goal: Point } {
  const { geometry, costs } = replanner.costmap;
  const cells = Array.from({ length: 100_000 }, () => {
    const [across, along] = [random(), random()];
    return Math.floor(along * geometry.height) * geometry.width + Math.floor(across * geometry.width);
  }).filter((cell) => costs[cell] === 0);
  const points: Point[] = cells.slice(0, 300).map((cell) => geometry.centreOf(cell));
  if (points.length === 0) throw new Error("The map has no free floor for a journey.");
  let group: Point[] = [];
  for (const seed of points.slice(0, 10)) {
    if (group.length > points.length / 2) break;
    replanner.setGoal(seed);
    const connected = points.filter((point) => replanner.costToGoal(point) < Infinity);
    if (connected.length > group.length) group = connected;
  }
  group.sort((a, b) => a.x + a.y - b.x - b.y);
  return { start: group[0], goal: group[group.length - 1] };
}
