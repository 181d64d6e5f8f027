import { InputError } from "../common/input-error.js";
import { rounded } from "../common/words.js";
import type { Recording } from "../recordings/types.js";
import type { ReplayOptions } from "./options.js";

/** The part of a recording to replay, in the recorder's time. */
export interface TimeRange {
  readonly fromNs: bigint;
  readonly toNs: bigint;
}

export const secondsBetween = (startNs: bigint, endNs: bigint): number => Number(endNs - startNs) / 1e9;

export function timeRangeOf(
  { path, startNs, endNs }: Recording,
  { from = 0, to = Infinity }: ReplayOptions,
): TimeRange {
  const duration = secondsBetween(startNs, endNs);
  if (!(from >= 0 && from <= duration)) {
    throw new InputError(
      `--from is ${from}, but ${path} runs from 0 to ${rounded(duration, 3)} s. Give seconds from its start.`,
    );
  }
  if (!(to >= from))
    throw new InputError(`--to is ${to}, which is before ${from} s. Give seconds from the recording's start.`);
  const timeAt = (seconds: number): bigint =>
    seconds >= duration ? endNs : startNs + BigInt(Math.round(seconds * 1e9));
  return { fromNs: timeAt(from), toNs: timeAt(to) };
}
