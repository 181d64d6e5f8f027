import type {} from "vitest";
import type { Expectations, Region, TimeWindow } from "../replay/expectations/schema.js";
import { describeFailures, type ReplayResult } from "./replay.js";

/** Each also fails if the replay's own checks did: nothing was planned, or verifying found a fault. */
export interface ReplayMatchers<Result = unknown> {
  /** A path or URL names an expectation file. */
  toMeet(expectations: Expectations | string | URL): Result;
  /** There is a path at every moment. Without `from`, the wait for the first inputs is excused. */
  toHavePathThroughout(window?: TimeWindow): Result;
  /** There has been a path by this time. */
  toHavePathBy(seconds: number): Result;
  /** The node has its inputs and finds no path. */
  toHaveNoPath(window?: TimeWindow): Result;
  /** Every path keeps this far from every obstacle. */
  toKeepClearance(metres: number, window?: TimeWindow): Result;
  /** No path touches the region. */
  toNeverEnter(region: Region, window?: TimeWindow): Result;
  /** Of every path. */
  toHaveLengthBetween(minMetres: number, maxMetres: number, window?: TimeWindow): Result;
  /** A switch is a different route, and not an adjustment of the last one. */
  toSwitchRouteAtMost(times: number, window?: TimeWindow): Result;
}

// Types only: without vitest installed, this is ignored.
declare module "vitest" {
  // biome-ignore lint/suspicious/noExplicitAny: it must repeat vitest's own declaration.
  interface Matchers<T = any> extends ReplayMatchers<T> {}
}

interface MatcherResult {
  readonly pass: boolean;
  message(): string;
}

type Matchers = {
  readonly [Name in keyof ReplayMatchers]: (
    received: unknown,
    ...args: Parameters<ReplayMatchers[Name]>
  ) => MatcherResult;
};

function toMeet(received: unknown, expectations: Expectations | string | URL): MatcherResult {
  const result = received as Partial<ReplayResult> | undefined;
  if (typeof result?.check !== "function") throw new TypeError("This matcher takes the result of `await replay(...)`.");
  const outcomes = result.check(expectations);
  const failures = describeFailures(outcomes);
  const unexpected = `Expected a failure, but all of these passed: ${outcomes.map(({ name }) => name).join("; ")}.`;
  return { pass: failures === "", message: () => failures || unexpected };
}

/** For `expect.extend`, in vitest or Jest. */
export const matchers: Matchers = {
  toMeet,
  toHavePathThroughout: (result, window) => toMeet(result, { ...window, path_throughout: true }),
  toHavePathBy: (result, seconds) => toMeet(result, { path_by: seconds }),
  toHaveNoPath: (result, window) => toMeet(result, { ...window, no_path: true }),
  toKeepClearance: (result, metres, window) => toMeet(result, { ...window, min_clearance: metres }),
  toNeverEnter: (result, region, window) => toMeet(result, { ...window, never_enter: [region] }),
  toHaveLengthBetween: (result, min, max, window) =>
    toMeet(result, { ...window, min_length: min, max_length: max === Infinity ? undefined : max }),
  toSwitchRouteAtMost: (result, times, window) => toMeet(result, { ...window, max_switches: times }),
};
