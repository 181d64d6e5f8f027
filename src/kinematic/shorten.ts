import type { Work } from "../common/work.js";
import { curvesBetween } from "./curves.js";
import type { Floor } from "./floor.js";
import { CELLS_PER_TRY } from "./meeting.js";
import type { Gear } from "./moves.js";
import { gearBefore, gearFrom, poseAt, type Step, totalCost } from "./steps.js";

const CURVES_TRIED = 2;
/** In cells. Less is within what the sampling of the costmap decides. */
const LEAST_GAIN = 0.05;
const TRIES_PER_SHORTCUT = 8;

/**
 * Replaces stretches by curves that cost less, for each of the `spans` in turn, counted in steps. A shortcut is swept
 * like any other move, so nothing is bent into an obstacle or past the turning radius afterwards.
 */
export function shorten(
  floor: Floor,
  path: readonly Step[],
  options: { spans: readonly number[]; before: Gear; after: Gear; work: Work },
): Step[] {
  const { vehicle } = floor;
  let steps = [...path];
  for (const span of options.spans) {
    const hop = Math.ceil(Math.min(span, steps.length) / 2);
    for (let first = steps.findIndex(({ leaving }) => !leaving); first >= 0 && first < steps.length - 1; first += hop) {
      const end = Math.min(steps.length, first + span);
      const isLast = end === steps.length;
      const from = { ...steps[first].from, gear: gearBefore(steps, first, options.before) };
      const to = { ...poseAt(steps, end), gear: gearFrom(steps, end) || options.after };
      const limit = totalCost(vehicle, steps.slice(first, end), from.gear, to.gear) - LEAST_GAIN;
      options.work.expansions += TRIES_PER_SHORTCUT * CELLS_PER_TRY;
      for (const { moves } of curvesBetween(vehicle, from, to, limit).slice(0, CURVES_TRIED)) {
        const shortcut = floor.lay(steps[first].from, moves, limit);
        if (shortcut === undefined || totalCost(vehicle, shortcut, from.gear, to.gear) >= limit) continue;
        steps = [...steps.slice(0, first), ...shortcut, ...steps.slice(end)];
        break;
      }
      if (isLast) break;
    }
  }
  return steps;
}
