/** Long work that pauses, by yielding, when it is asked to. */
export type Job<Result> = Generator<void, Result, void>;

export function finish<Result>(job: Job<Result>): Result {
  for (;;) {
    const { done, value } = job.next();
    if (done) return value;
  }
}
