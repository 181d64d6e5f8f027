/** Work that yields after each fraction of a millisecond, so that a planner can go first. */
export type Steps<Result = void> = Generator<void, Result>;

export function finish<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
