// Judges a path against the true world. It imports nothing from the planner, and works by brute force.

type Pose = { x: number; y: number; yaw: number };
type Corner = readonly number[];

export interface Robot {
  footprint: readonly Corner[];
  minimum_turning_radius: number;
  allow_reverse?: boolean;
  turn_in_place?: boolean;
  allow_unknown?: boolean;
}

export interface World {
  info: { resolution: number; width: number; height: number; origin: { position: { x: number; y: number } } };
  data: ArrayLike<number>;
}

const angleBetween = (a: number, b: number) => Math.atan2(Math.sin(b - a), Math.cos(b - a));

/** Each promise that a path breaks, in words. */
export function brokenPromises(world: World, robot: Robot, path: readonly Pose[], start?: Pose, goal?: Pose): string[] {
  const faults: string[] = [];
  const isAt = (a: Pose, b: Pose) => Math.hypot(a.x - b.x, a.y - b.y) + Math.abs(angleBetween(a.yaw, b.yaw)) < 1e-6;
  if (path.length === 0) return ["there is no path"];
  if (start && !isAt(path[0], start)) faults.push("it does not start at the robot");
  if (goal && !isAt(path[path.length - 1], goal)) faults.push("it does not end at the goal");
  const { origin, resolution, width, height } = world.info;
  const reach = Math.max(...robot.footprint.map(([x, y]) => Math.hypot(x, y)));
  for (let i = 0; i < path.length; i++) {
    const [from, to] = [path[i], path[i + 1] ?? path[i]];
    const { ahead, aside, turn } = motionBetween(from, to);
    const apart = Math.hypot(ahead, aside);
    const [column, row] = [to.x - origin.position.x, to.y - origin.position.y].map((metres) => metres / resolution);
    if (!(column >= 0 && row >= 0 && column < width && row < height)) faults.push(`it leaves the map after pose ${i}`);
    if (apart > 2 * resolution) faults.push(`poses ${i} and ${i + 1} are ${apart} m apart`);
    if (Math.abs(aside) > 1e-5 + 1e-3 * apart) faults.push(`it slides ${aside} m sideways at pose ${i}`);
    if (ahead < -1e-5 && !robot.allow_reverse) faults.push(`it reverses at pose ${i}`);
    const isSpin = apart < 1e-5 && robot.turn_in_place;
    if (!isSpin && 2 * Math.abs(Math.sin(turn / 2)) * robot.minimum_turning_radius > apart * 1.001 + 1e-5)
      faults.push(`it turns on a radius of ${apart / Math.abs(turn)} m at pose ${i}`);
    if (!isNearAnything(world, robot, from, reach + apart)) continue;
    const samples = Math.ceil((apart + reach * Math.abs(turn)) / (resolution / 5)) || 1;
    for (let sample = 0; sample < samples; sample++) {
      const t = sample / samples;
      const pose = { x: from.x + t * (to.x - from.x), y: from.y + t * (to.y - from.y), yaw: from.yaw + t * turn };
      const cell = coveredCell(world, robot, pose);
      if (cell) faults.push(`it covers cell ${cell} after pose ${i}`);
      if (cell) break;
    }
  }
  return faults;
}

/** The column and row of a forbidden cell that the footprint overlaps. */
export function coveredCell(world: World, robot: Robot, pose: Pose): number[] | undefined {
  const { info } = world;
  const [cos, sin] = [Math.cos(pose.yaw), Math.sin(pose.yaw)];
  const xs = robot.footprint.map(([x, y]) => (pose.x + cos * x - sin * y - info.origin.position.x) / info.resolution);
  const ys = robot.footprint.map(([x, y]) => (pose.y + sin * x + cos * y - info.origin.position.y) / info.resolution);
  const [left, right, bottom, top] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  for (let row = Math.floor(bottom); row <= top; row++) {
    for (let column = Math.floor(left); column <= right; column++) {
      if (isForbidden(world, robot, column, row) && areaInSquare(xs, ys, column, row) > 1e-9) return [column, row];
    }
  }
  return undefined;
}

function isForbidden({ info, data }: World, robot: Robot, column: number, row: number): boolean {
  if (row < 0 || column < 0 || row >= info.height || column >= info.width) return false;
  const value = data[row * info.width + column];
  return value === 100 || (value === -1 && robot.allow_unknown === false);
}

function isNearAnything(world: World, robot: Robot, { x, y }: Pose, metres: number): boolean {
  const { origin, resolution } = world.info;
  const [centreX, centreY] = [(x - origin.position.x) / resolution, (y - origin.position.y) / resolution];
  const cells = metres / resolution;
  for (let row = Math.floor(centreY - cells); row <= centreY + cells; row++) {
    for (let column = Math.floor(centreX - cells); column <= centreX + cells; column++) {
      if (isForbidden(world, robot, column, row)) return true;
    }
  }
  return false;
}

/** Clips the polygon to each side of the square in turn, and measures what is left. */
function areaInSquare(xs: number[], ys: number[], column: number, row: number): number {
  let corners = xs.map((x, i) => [x - column, ys[i] - row]);
  for (const depth of [(p: Corner) => p[0], (p: Corner) => 1 - p[0], (p: Corner) => p[1], (p: Corner) => 1 - p[1]]) {
    corners = corners.flatMap((a, i, all) => {
      const b = all[(i + 1) % all.length];
      const t = depth(a) / (depth(a) - depth(b));
      const crossing = depth(a) < 0 !== depth(b) < 0 ? [[a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])]] : [];
      return depth(a) >= 0 ? [a, ...crossing] : crossing;
    });
  }
  const next = (i: number) => corners[(i + 1) % corners.length];
  return Math.abs(corners.reduce((sum, [x, y], i) => sum + x * next(i)[1] - y * next(i)[0], 0)) / 2;
}

/** Along and across the mean of the two headings, which is the direction of an arc's chord. */
function motionBetween(from: Pose, to: Pose) {
  const turn = angleBetween(from.yaw, to.yaw);
  const [cos, sin] = [Math.cos(from.yaw + turn / 2), Math.sin(from.yaw + turn / 2)];
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  return { ahead: cos * dx + sin * dy, aside: cos * dy - sin * dx, turn };
}

export function measure(path: readonly Pose[]) {
  const motions = path.slice(1).map((to, i) => motionBetween(path[i], to));
  const gears = motions.filter(({ ahead }) => Math.abs(ahead) > 1e-7).map(({ ahead }) => Math.sign(ahead));
  const sum = (of: (motion: (typeof motions)[number]) => number) =>
    motions.reduce((total, each) => total + of(each), 0);
  return {
    length: sum(({ ahead, aside }) => Math.hypot(ahead, aside)),
    reversed: sum(({ ahead }) => Math.max(0, -ahead)),
    turned: sum(({ turn }) => Math.abs(turn)),
    gearChanges: gears.filter((gear, i) => i > 0 && gear !== gears[i - 1]).length,
  };
}
