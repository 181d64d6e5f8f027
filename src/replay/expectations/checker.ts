import { rounded } from "../../common/words.js";
import type { Fault, Outcome, Replan } from "../replan.js";
import { fault, faultAtRobot, type Rule, rulesOf, whyNoPath } from "./rules.js";
import type { Expectation, Expectations } from "./schema.js";

/** The part of a recording that was replayed, in seconds from its start. */
interface Span {
  readonly fromSeconds: number;
  readonly toSeconds: number;
}

/** The check that every replay must pass, unless it is meant to be blocked. */
export const SOME_PATH = "a path at some time";

const BEFORE_ANY_ANSWER: Replan = {
  seconds: 0,
  status: "waiting",
  reason: "the node's inputs have not all arrived",
  path: [],
  cost: Infinity,
  length: 0,
  unknownLength: 0,
  expansions: 0,
  goalOffset: 0,
  switched: false,
};

/** Shows one rule the answers of its window. */
class Watch {
  readonly #rule: Rule;
  readonly #expectation: Expectation;
  readonly #fromSeconds: number;
  readonly #toSeconds: number;
  #last = BEFORE_ANY_ANSWER;
  #isOpen = false;
  #sawPath = false;
  #failure: Fault | undefined;

  constructor(rule: Rule, expectation: Expectation) {
    this.#rule = rule;
    this.#expectation = expectation;
    this.#fromSeconds = expectation.from ?? 0;
    this.#toSeconds = Math.min(expectation.to ?? Infinity, rule.untilSeconds ?? Infinity);
  }

  observe(replan: Replan): void {
    if (replan.seconds > this.#toSeconds) return;
    if (replan.seconds > this.#fromSeconds) this.#open();
    // Of several answers up to the window's first instant, only the last stands in it.
    if (this.#isOpen) this.#show(replan);
    this.#last = replan;
  }

  finish(span: Span): Outcome {
    const { name, from, to } = this.#expectation;
    const window = `${from === undefined ? "" : ` from ${from} s`}${to === undefined ? "" : ` until ${to} s`}`;
    return {
      name: `${name === undefined ? "" : `${name}: `}${this.#rule.name}${window}`,
      failure: this.#verdict(span),
    };
  }

  #verdict({ fromSeconds, toSeconds }: Span): Fault | undefined {
    if (this.#fromSeconds > toSeconds || this.#toSeconds < fromSeconds) {
      const seconds = Math.min(this.#fromSeconds, this.#toSeconds);
      return fault(
        seconds,
        undefined,
        `nothing was replayed: it ran from ${rounded(fromSeconds)} to ${rounded(toSeconds)} s`,
      );
    }
    this.#open();
    if (this.#failure) return this.#failure;
    const last = { ...this.#last, seconds: Math.min(this.#toSeconds, toSeconds) };
    if (this.#rule.needsPath && !this.#sawPath) return faultAtRobot(last, `there has been no path ${whyNoPath(last)}`);
    return this.#rule.finish?.(last);
  }

  /** The answer that stands when the window opens counts, but a switch made before then does not. */
  #open(): void {
    if (this.#isOpen) return;
    this.#isOpen = true;
    const switched = this.#last.switched && this.#last.seconds === this.#fromSeconds;
    this.#show({ ...this.#last, seconds: this.#fromSeconds, switched });
  }

  #show(replan: Replan): void {
    this.#sawPath ||= replan.status === "found";
    this.#failure ??= this.#rule.see(replan);
  }
}

/** Checks expectations as the answers go by, so that a long replay need keep none of them. */
export class ExpectationChecker {
  /** Whether answers must come with their `clearance`. */
  readonly needsClearance: boolean;
  readonly #expectsNoPath: boolean;
  readonly #watches: Watch[];

  constructor(expectations: Expectations) {
    const list = [expectations].flat();
    this.needsClearance = list.some(({ min_clearance }) => min_clearance !== undefined);
    this.#expectsNoPath = list.some(({ no_path }) => no_path);
    this.#watches = list.flatMap((expectation) => rulesOf(expectation).map((rule) => new Watch(rule, expectation)));
  }

  observe(replan: Replan): void {
    for (const watch of this.#watches) watch.observe(replan);
  }

  /** The run's own checks, then the expectations. */
  finish(run: Span & { readonly checks: readonly Outcome[] }): Outcome[] {
    const own = run.checks.filter(({ name }) => name !== SOME_PATH || !this.#expectsNoPath);
    return [...own, ...this.#watches.map((watch) => watch.finish(run))];
  }
}
