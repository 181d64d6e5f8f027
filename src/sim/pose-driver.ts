import { gapBetween, motionBetween, poseBetween } from "../geometry/headings.js";
import { distanceBetween } from "../geometry/segments.js";
import type { Pose } from "../geometry/types.js";
import { type Driver, MAX_LAG_METRES, METRES_PER_SECOND, RADIANS_PER_SECOND } from "./driver.js";

const REVERSE_METRES_PER_SECOND = 0.5;

/** Keeps to a path whose poses carry the robot's heading, so it also reverses. */
export class PoseDriver implements Driver {
  #ahead: readonly Pose[] = [];

  follow(path: readonly Pose[], robot: Pose): void {
    let [next, least] = [0, Infinity];
    for (let i = 1, metres = 0; i < path.length && metres < MAX_LAG_METRES; i++) {
      const [from, to] = [path[i - 1], path[i]];
      const detour = gapBetween(from, robot) + gapBetween(robot, to) - gapBetween(from, to);
      // Where the path doubles back, the robot is on the first pass.
      if (detour < least - 1e-3) [next, least] = [i, detour];
      metres += distanceBetween(from, to);
    }
    this.#ahead = path.slice(next);
  }

  advance(pose: Pose, seconds: number): Pose {
    let [reached, secondsLeft] = [pose, seconds];
    for (const [passed, next] of this.#ahead.entries()) {
      const { ahead, turn } = motionBetween(reached, next);
      const speed = ahead < 0 ? REVERSE_METRES_PER_SECOND : METRES_PER_SECOND;
      const needed = Math.max(distanceBetween(reached, next) / speed, Math.abs(turn) / RADIANS_PER_SECOND);
      if (needed > secondsLeft) {
        this.#ahead = this.#ahead.slice(passed);
        return poseBetween(reached, next, secondsLeft / needed);
      }
      [reached, secondsLeft] = [next, secondsLeft - needed];
    }
    this.#ahead = [];
    return reached;
  }
}
