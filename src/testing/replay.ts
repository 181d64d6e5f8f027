import { AssertionError } from "node:assert";
import { openRecording } from "../recordings/open-recording.js";
import { ExpectationChecker } from "../replay/expectations/checker.js";
import { readExpectations } from "../replay/expectations/read.js";
import type { Expectations } from "../replay/expectations/schema.js";
import { readGivenFiles } from "../replay/given-files.js";
import { checkOptions, isPath, type ReplayOptions } from "../replay/options.js";
import type { Outcome, Replan } from "../replay/replan.js";
import type { ReplaySummary } from "../replay/result.js";
import { runReplay } from "../replay/run.js";
import { chooseSetup } from "../replay/setup.js";
import { Warnings } from "../replay/warnings.js";
import type { RecordingBuilder } from "./recording-builder.js";

export interface ReplayResult extends ReplaySummary {
  /** Every answer of the node in order, those of `waiting` included. */
  readonly plans: readonly Replan[];
  /** How topics and frames were chosen, where there was a choice. */
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  /** The answer that stood at a time. */
  at(seconds: number): Replan | undefined;
  /** The replay's own `checks`, then one outcome for each expectation. A path or URL names an expectation file. */
  check(expectations?: Expectations | string | URL): Outcome[];
  /** Throws an `AssertionError` that lists whatever `check` finds wrong. */
  assert(expectations?: Expectations | string | URL): void;
}

/**
 * Runs the node on a recording, as `wayfront replay` does. The same input always gives the same paths.
 * Rejects with an `InputError` if the recording cannot be read, or lacks something that no option supplies.
 */
export async function replay(
  source: string | URL | RecordingBuilder,
  options: ReplayOptions = {},
): Promise<ReplayResult> {
  checkOptions(options);
  const warnings = new Warnings();
  const onWarning = warnings.add;
  const given = await readGivenFiles(options, onWarning);
  const recording = isPath(source) ? await openRecording(source, { onWarning }) : source.build();
  try {
    const setup = await chooseSetup(recording, options);
    const plans: Replan[] = [];
    const onReplan = (replan: Replan) => plans.push(replan);
    const { summary } = await runReplay(recording, setup, given, {
      verify: options.verify,
      withClearance: true,
      onWarning,
      onReplan,
    });
    const check = (expectations?: Expectations | string | URL): Outcome[] => {
      const checker = new ExpectationChecker(expectations === undefined ? [] : readExpectations(expectations));
      for (const plan of plans) checker.observe(plan);
      return checker.finish(summary);
    };
    return {
      ...summary,
      plans,
      notes: setup.notes,
      warnings: warnings.list,
      at: (seconds) => plans.findLast((plan) => plan.seconds <= seconds),
      check,
      assert(expectations) {
        const message = describeFailures(check(expectations));
        if (message !== "") throw new AssertionError({ message });
      },
    };
  } finally {
    recording.close();
  }
}

export function describeFailures(outcomes: readonly Outcome[]): string {
  return outcomes.flatMap(({ name, failure }) => (failure ? [`Failed: ${name}. ${failure.text}`] : [])).join("\n");
}
