import type { Pose } from "../geometry/types.js";

/** An arc, a straight line, or a turn on the spot. */
export interface Move {
  /** In cells along the robot's heading, so negative in reverse. */
  readonly distance: number;
  /** Radians that the heading gains. */
  readonly turn: number;
}

/** 1 forwards, -1 in reverse, and 0 for neither: standing, or turning on the spot. */
export type Gear = number;

/** The straight distance between the ends of an arc. It runs along the heading at the arc's middle. */
export function chordOf(distance: number, turn: number): number {
  return Math.abs(turn) < 1e-9 ? distance : (2 * distance * Math.sin(turn / 2)) / turn;
}

/** Where a move, or a share of it, ends. */
export function advance(from: Pose, { distance, turn }: Move, share = 1): Pose {
  const chord = chordOf(distance * share, turn * share);
  const bearing = from.yaw + (turn * share) / 2;
  return { x: from.x + chord * Math.cos(bearing), y: from.y + chord * Math.sin(bearing), yaw: from.yaw + turn * share };
}

export function gearChanges(moves: readonly Move[], before: Gear = 0, after: Gear = 0): number {
  let changes = 0;
  let gear = before;
  for (const { distance } of moves) {
    if (distance * gear < 0) changes++;
    gear = Math.sign(distance) || gear;
  }
  return changes + Number(gear * after < 0);
}
