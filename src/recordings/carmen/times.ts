import type { Point } from "../../geometry/types.js";

/** Also the earliest time, because a stamp of 0 would mean "the latest" to TF. */
const LEAST_STEP_SECONDS = 0.001;
/** Going back by more than this is a clock being reset, not two processes racing to the logger. */
const RESET_SECONDS = 5;
const MAX_STAMP_SECONDS = 2 ** 31;
/** How a log with no usable stamps is paced. */
const METRES_PER_SECOND = 1;
const PACED_SECONDS = { least: 0.1, most: 10 };

interface Stamped {
  readonly seconds: number;
  readonly laser: Point;
}

/** Strictly increasing times for scans in file order, which is the only order that such logs get right. */
export function advancingTimes(scans: readonly Stamped[]): { timesNs: bigint[]; stalled: number; isPaced: boolean } {
  const stalled = scans.filter((scan, index) => index > 0 && scan.seconds <= scans[index - 1].seconds).length;
  const logged = followStamps(scans);
  const isPaced = stalled > (scans.length - 1) / 2 || !logged.every((seconds) => seconds < MAX_STAMP_SECONDS);
  const timesNs = (isPaced ? paceByMotion(scans) : logged).map((seconds) => BigInt(Math.round(seconds * 1e6)) * 1000n);
  return { timesNs, stalled, isPaced };
}

function followStamps(scans: readonly Stamped[]): number[] {
  let [last, shift] = [0, 0];
  return scans.map(({ seconds }) => {
    if (seconds + shift < last - RESET_SECONDS) shift = last - seconds;
    last = Math.max(seconds + shift, last + LEAST_STEP_SECONDS);
    return last;
  });
}

function paceByMotion(scans: readonly Stamped[]): number[] {
  let last = 0;
  return scans.map(({ laser }, index) => {
    const before = scans[Math.max(0, index - 1)].laser;
    const seconds = Math.hypot(laser.x - before.x, laser.y - before.y) / METRES_PER_SECOND;
    last += Math.min(PACED_SECONDS.most, Math.max(PACED_SECONDS.least, seconds));
    return last;
  });
}
