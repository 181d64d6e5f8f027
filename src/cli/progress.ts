import { SingleBar } from "cli-progress";
import { printable } from "./output.js";

export interface Progress {
  /** Cheap enough to call for every item, and it draws even while synchronous work holds the event loop. */
  update(done: number): void;
  /** Clears the bar. Call it before printing results. */
  stop(): void;
}

/** A bar on standard error, which stays silent unless that is a terminal. */
export function startProgress(label: string, total: number): Progress {
  if (!process.stderr.isTTY) return { update() {}, stop() {} };
  const bar = new SingleBar({
    stream: process.stderr,
    format: "{label} {bar} {percentage}%  {duration_formatted}",
    barCompleteChar: "█",
    barIncompleteChar: "░",
    barsize: 30,
    clearOnComplete: true,
    forceRedraw: true,
    // The terminal's own wrapping is left on, so Ctrl-C has nothing to restore.
    linewrap: true,
    gracefulExit: false,
  });
  bar.start(total, 0, { label: printable(label) });
  return { update: (done) => bar.update(done), stop: () => bar.stop() };
}
