import { setFlagsFromString } from "node:v8";

/**
 * V8 lets each thread's young generation grow to 32 MB or more, all of it resident for good. A node's own data is in
 * typed arrays, so it gains nothing by that, and short collections suit its deadlines.
 */
export function keepHeapsSmall(): void {
  const stopGrowth = (): void => setFlagsFromString("--semi-space-growth-factor=1");
  stopGrowth();
  setFlagsFromString("--min-semi-space-size=2");
  // On a busy computer a collection waits longer for its helper threads than it would take alone.
  setFlagsFromString("--no-parallel-scavenge");
  // Starting a thread resets the factor.
  process.on("worker", (worker) => worker.once("online", stopGrowth));
}
