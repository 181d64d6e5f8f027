import type { Point, Pose } from "../geometry/types.js";
import { type Gear, gearChanges, type Move } from "./moves.js";
import type { Sweep } from "./sweep.js";
import type { Vehicle } from "./vehicle.js";

/** A short move of a path, in grid coordinates. Costs are in cells of free floor, and leave out changes of gear. */
export interface Step extends Move {
  readonly from: Pose;
  readonly to: Pose;
  /** Infinite once it is blocked. */
  cost: number;
  /** Its cost when a better way was last looked for. */
  plannedCost: number;
  /** How much more it cost than the field fell along it, when the whole path was last searched for. */
  excess: number;
  /** What repairs have since added to that. */
  detour: number;
  /** The laxer test that holds until the robot is clear of what it started on. */
  readonly leaving: Sweep | undefined;
  /** In the map's frame, up to but without `to`. Kept because most of a path is given out many times. */
  poses: Pose[] | undefined;
}

export function sumOf(steps: readonly Step[], name: "cost" | "excess" | "detour"): number {
  let sum = 0;
  for (const step of steps) sum += step[name];
  return sum;
}

/** With changes of gear. */
export function totalCost(vehicle: Vehicle, steps: readonly Step[], before: Gear = 0, after: Gear = 0): number {
  return sumOf(steps, "cost") + vehicle.gearChangeCost * gearChanges(steps, before, after);
}

/** The gear in which the robot comes to the start of a step. */
export function gearBefore(steps: readonly Move[], index: number, atStart: Gear = 0): Gear {
  for (let i = index - 1; i >= 0; i--) if (steps[i].distance !== 0) return Math.sign(steps[i].distance);
  return atStart;
}

/** The gear in which it goes on from there. */
export function gearFrom(steps: readonly Move[], index: number): Gear {
  for (let i = index; i < steps.length; i++) if (steps[i].distance !== 0) return Math.sign(steps[i].distance);
  return 0;
}

/** The pose before a step, or after the last. */
export function poseAt(steps: readonly Step[], index: number): Pose {
  return index < steps.length ? steps[index].from : steps[index - 1].to;
}

/** In cells, whichever the gear. */
export function distanceAlong(steps: readonly Step[]): number {
  return steps.reduce((cells, { distance }) => cells + Math.abs(distance), 0);
}

export function pointsOf(steps: readonly Step[]): Point[] {
  return steps.length === 0 ? [] : [steps[0].from, ...steps.map(({ to }) => to)];
}

/** The stretches in which two paths differ, between the steps that they share at the start and at the end. */
export function difference(old: readonly Step[], next: readonly Step[]): { removed: Step[]; added: Step[] } {
  const shared = Math.min(old.length, next.length);
  let head = 0;
  while (head < shared && old[head] === next[head]) head++;
  let tail = 0;
  while (head + tail < shared && old[old.length - 1 - tail] === next[next.length - 1 - tail]) tail++;
  return { removed: old.slice(head, old.length - tail), added: next.slice(head, next.length - tail) };
}

/** Spreads the excess and the detour of the steps that were replaced over those that replace them, and returns those. */
export function inherit(old: readonly Step[], next: readonly Step[]): Step[] {
  const { removed, added } = difference(old, next);
  const [excess, detour] = [sumOf(removed, "excess"), sumOf(removed, "detour")];
  for (const step of added) {
    step.excess = excess / added.length;
    step.detour = detour / added.length;
  }
  return added;
}
