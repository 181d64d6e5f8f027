import { basename, resolve } from "node:path";
import { InputError } from "../common/input-error.js";
import { checkOutput, writeAtomically } from "../files/output.js";
import { savedMapFiles, saveMap } from "../maps/save-map.js";
import type { ParameterSource } from "../parameters/ros-arguments.js";
import { openRecording } from "../recordings/open-recording.js";
import type { Recording } from "../recordings/types.js";
import type { Report } from "../viewer/report.js";
import { ExpectationChecker } from "./expectations/checker.js";
import { readExpectations } from "./expectations/read.js";
import { takeFinalMap } from "./final-map.js";
import { type GivenFiles, readGivenFiles } from "./given-files.js";
import { junitReport } from "./junit.js";
import { checkOptions, isPath, type ReplayOptions } from "./options.js";
import type { Replan } from "./replan.js";
import type { ReplaySummary } from "./result.js";
import { runReplay } from "./run.js";
import { RunFile, withFewerFields } from "./run-file.js";
import { chooseSetup, type Setup } from "./setup.js";
import { choiceRows, summaryRows } from "./summary.js";
import { secondsBetween } from "./time-range.js";

/** Paths of the files that the command reads and writes beside the recording. */
export interface ReplayFiles {
  readonly expect?: string;
  /** Parameter files and values, in their order. */
  readonly parameterSources?: readonly ParameterSource[];
  readonly out?: string;
  readonly report?: string;
  readonly junit?: string;
  readonly saveMap?: string;
}

interface ReplayListener {
  onWarning(text: string): void;
  onSetup(setup: Setup): void;
  /** With this, each answer comes with its clearance. */
  onReplan?(replan: Replan): void;
  /** There are two passes over the recording. */
  onProgress?(pass: "reading" | "replaying", share: number): void;
}

interface CheckedSummary extends ReplaySummary {
  readonly passed: boolean;
  readonly elapsedSeconds: number;
}

/** All that the `replay` command and `replay()` do but tell their caller. Its outputs are written whether or not the checks pass. */
export async function replayToFiles(
  source: string | URL | Recording,
  options: ReplayOptions,
  files: ReplayFiles,
  listener: ReplayListener,
): Promise<CheckedSummary> {
  checkOptions(options);
  const { onWarning } = listener;
  const checker = new ExpectationChecker(files.expect === undefined ? [] : readExpectations(files.expect));
  const given = await readGivenFiles(options, files.parameterSources ?? [], onWarning);
  const startMs = performance.now();
  const recording = isPath(source) ? await openRecording(source, { onWarning }) : source;
  let runFile: RunFile | undefined;
  try {
    const inputs = checkOutputs(files, recording, given);
    const durationSeconds = Math.min(options.to ?? Infinity, secondsBetween(recording.startNs, recording.endNs)) || 1;
    const progressOf = (pass: "reading" | "replaying") => (timeNs: bigint) =>
      listener.onProgress?.(pass, secondsBetween(recording.startNs, timeNs) / durationSeconds);
    const chosen = await chooseSetup(recording, options, given, progressOf("reading"));
    const setup = files.out === undefined ? chosen : await withFewerFields(chosen, recording);
    listener.onSetup(setup);
    for (const text of setup.warnings) onWarning(text);
    const report = files.report === undefined ? undefined : await startReport(recording, setup);
    if (files.out !== undefined) runFile = await RunFile.create(files.out, inputs);
    const run = await runReplay(recording, setup, given, {
      verify: options.verify,
      withClearance: checker.needsClearance || listener.onReplan !== undefined,
      runFile,
      onWarning,
      onProgress: progressOf("replaying"),
      observer: report,
      onReplan(replan) {
        checker.observe(replan);
        listener.onReplan?.(replan);
      },
    });
    const elapsedSeconds = (performance.now() - startMs) / 1000;
    const checks = checker.finish(run.summary);
    const summary = { ...run.summary, checks, passed: checks.every(({ failure }) => !failure), elapsedSeconds };

    await runFile?.finish();
    if (files.junit !== undefined)
      writeAtomically(files.junit, junitReport(basename(recording.path), checks, elapsedSeconds), { inputs });
    if (report && files.report !== undefined)
      writeAtomically(files.report, finishReport(report, recording, summary), { inputs });
    if (files.saveMap !== undefined) {
      const map = takeFinalMap(run.replanner);
      if (map) await saveMap(files.saveMap, map, { inputs });
      else onWarning(`${files.saveMap} is not written, because no map or scan reached the node.`);
    }
    return summary;
  } finally {
    runFile?.discard();
    recording.close();
  }
}

/** Refuses a bad output before the long work. Returns every input. */
function checkOutputs(files: ReplayFiles, recording: Recording, given: GivenFiles): string[] {
  const inputs = [...recording.files, ...given.files, ...[files.expect ?? []].flat()];
  const mapFiles = files.saveMap === undefined ? [] : Object.values(savedMapFiles(files.saveMap));
  const outputs = [files.out, files.report, files.junit, ...mapFiles].filter((path) => path !== undefined);
  outputs.forEach((path, index) => {
    checkOutput(path, { inputs });
    if (outputs.slice(0, index).some((other) => resolve(other) === resolve(path))) {
      throw new InputError(`Two outputs would both be written to ${path}. Give each a name of its own.`);
    }
  });
  return inputs;
}

async function startReport({ path, startNs }: Recording, { choices, range }: Setup): Promise<Report> {
  const { Report } = await import("../viewer/report.js");
  const durationSeconds = secondsBetween(startNs, range.toNs);
  const key = choices.plans === undefined ? [] : [["paths", "ours is white, and the recorded one violet"] as const];
  return new Report({ title: basename(path), details: [...choiceRows(choices), ...key], startNs, durationSeconds });
}

function finishReport(report: Report, { startNs }: Recording, summary: CheckedSummary): string {
  for (const { name, failure } of summary.checks) {
    if (!failure) continue;
    const timeNs = startNs + BigInt(Math.round(Math.min(failure.seconds, summary.toSeconds) * 1e9));
    report.markFailure({ timeNs, text: `Failed: ${name}. ${failure.text}`, place: failure.place });
  }
  // The timeline lists the blockages itself.
  report.addDetails(summaryRows(summary, summary.elapsedSeconds).filter(([label]) => label !== ""));
  return report.html();
}
