import { AssertionError } from "node:assert";
import { checkArgument } from "../common/arguments.js";
import { InputError } from "../common/input-error.js";
import { pathOf } from "../files/path.js";
import { ExpectationChecker } from "../replay/expectations/checker.js";
import { readExpectations } from "../replay/expectations/read.js";
import type { Expectations } from "../replay/expectations/schema.js";
import { checkOptions, isPath, type ReplayOptions } from "../replay/options.js";
import type { Outcome, Replan } from "../replay/replan.js";
import { replayToFiles } from "../replay/replay-to-files.js";
import type { ReplaySummary } from "../replay/result.js";
import { Warnings } from "../replay/warnings.js";
import { inLibraryWords } from "./library-words.js";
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
  try {
    return await run(source, options);
  } catch (error) {
    throw error instanceof InputError ? new InputError(inLibraryWords(error.message)) : error;
  }
}

async function run(source: string | URL | RecordingBuilder, options: ReplayOptions): Promise<ReplayResult> {
  const isSource = isPath(source) || typeof source?.build === "function";
  checkArgument(isSource, "The recording", source, 'a RecordingBuilder or a path, as in replay("my_bag")');
  checkOptions(options);
  const warnings = new Warnings();
  const plans: Replan[] = [];
  let notes: readonly string[] = [];
  const files = { report: options.report === undefined ? undefined : pathOf(options.report) };
  const {
    passed: _,
    elapsedSeconds: __,
    ...summary
  } = await replayToFiles(isPath(source) ? source : source.build(), options, files, {
    onWarning: (text) => warnings.add(inLibraryWords(text)),
    onReplan: (replan) => plans.push(replan),
    onSetup(setup) {
      notes = setup.notes.map(inLibraryWords);
    },
  });
  const check = (expectations?: Expectations | string | URL): Outcome[] => {
    const checker = new ExpectationChecker(expectations === undefined ? [] : readExpectations(expectations));
    for (const plan of plans) checker.observe(plan);
    return checker.finish(summary);
  };
  return {
    ...summary,
    plans,
    notes,
    warnings: warnings.list,
    at: (seconds) => plans.findLast((plan) => plan.seconds <= seconds),
    check,
    assert(expectations) {
      const message = describeFailures(check(expectations));
      if (message !== "") throw new AssertionError({ message });
    },
  };
}

export function describeFailures(outcomes: readonly Outcome[]): string {
  return outcomes.flatMap(({ name, failure }) => (failure ? [`Failed: ${name}. ${failure.text}`] : [])).join("\n");
}
