import type { Pose } from "../geometry/types.js";

/**
 * Makes the same plain object as a literal does. V8 gives each number in a literal a box of its own, but stores a
 * box that it is handed in a field that has once held something else.
 */
function makePose(this: Record<keyof Pose, unknown>, x: unknown, y: unknown, yaw: unknown): void {
  this.x = x;
  this.y = y;
  this.yaw = yaw;
}
makePose.prototype = Object.prototype;
const PlainPose = makePose as unknown as new (x: unknown, y: unknown, yaw: unknown) => Pose;

/**
 * A path's poses, goal first. Each result gets objects of its own, which its caller may change. Most repeat the last
 * result's numbers, and sharing the boxes of those halves the garbage of a replan.
 */
export class PoseStack {
  /** Holds the fields open to anything. */
  static readonly keptAlive: Pose = new PlainPose(undefined, undefined, undefined);

  /** x, y and yaw of each pose. The first entry is no number, or V8 would unbox them all. */
  readonly #numbers: unknown[] = [undefined];

  /** For the pose after the last, or one that there is. */
  set(index: number, x: number, y: number, yaw: number): void {
    const numbers = this.#numbers;
    numbers[3 * index + 1] = x;
    numbers[3 * index + 2] = y;
    numbers[3 * index + 3] = yaw;
  }

  /** So many poses, with the goal's last. That keeps the heading that it arrives with. */
  toPoses(count: number): Pose[] {
    const numbers = this.#numbers;
    numbers[3] = count > 1 ? numbers[6] : 0;
    const poses = new Array<Pose>(count);
    for (let place = 0, at = 3 * count; place < count; place++, at -= 3) {
      poses[place] = new PlainPose(numbers[at - 2], numbers[at - 1], numbers[at]);
    }
    return poses;
  }
}
