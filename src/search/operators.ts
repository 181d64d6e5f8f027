import { InputError } from "../common/input-error.js";
import { suggest } from "../common/suggest.js";
import { greedyBestFirst } from "./best-first.js";
import type { SearchBudget } from "./budget.js";
import type { SearchResult } from "./problem.js";

export type Operator = "add" | "sub" | "mul" | "div" | "concat";

/** An undefined result is a dead branch. */
const OPERATIONS: Readonly<Record<Operator, { symbol: string; apply(a: bigint, b: bigint): bigint | undefined }>> = {
  add: { symbol: "+", apply: (a, b) => a + b },
  sub: { symbol: "-", apply: (a, b) => a - b },
  mul: { symbol: "*", apply: (a, b) => a * b },
  div: { symbol: "/", apply: (a, b) => (b === 0n ? undefined : a / b) },
  concat: { symbol: "||", apply: (a, b) => (b < 0n ? undefined : BigInt(`${a}${b}`)) },
};

export interface OperatorProblem {
  readonly goal: bigint | number;
  readonly numbers: readonly (bigint | number)[];
  /** `div` truncates towards zero, and `concat` joins decimal digits. */
  readonly operators: readonly Operator[];
  /** Whether every number must be used, as by default. Otherwise any prefix will do. */
  readonly exhaustive?: boolean;
  /** Drops a new running value. `value <= goal` is sound only for add, mul and concat on numbers of 1 or more. */
  readonly isValid?: (value: bigint) => boolean;
}

/** One number used. */
export interface OperatorStep {
  readonly position: number;
  /** What joins this number to the running value. The first has none. */
  readonly operator?: Operator;
  /** The running value after it. */
  readonly value: bigint;
}

export interface OperatorResult extends SearchResult<OperatorStep> {
  /** As in `81 * 40 + 27`. Empty unless found. */
  readonly expression: string;
}

function exactly(value: bigint | number): bigint {
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return BigInt(value);
  throw new InputError(`${value} is not an exact integer. Give a whole number, as a BigInt if it is past 2^53.`);
}

/** Finds operators that, applied from left to right with no precedence, turn the numbers into the goal. */
export function findOperators(problem: OperatorProblem, budget: SearchBudget = {}): OperatorResult {
  const { operators, exhaustive = true, isValid = () => true } = problem;
  const goal = exactly(problem.goal);
  const numbers = problem.numbers.map(exactly);
  if (numbers.length === 0) throw new InputError("There are no numbers. Give at least one.");
  const unknown = operators.find((operator) => !Object.hasOwn(OPERATIONS, operator));
  if (unknown !== undefined) {
    throw new InputError(`Unknown operator "${unknown}". ${suggest(unknown, Object.keys(OPERATIONS))}`);
  }
  const last = numbers.length - 1;

  const result = greedyBestFirst<OperatorStep>(
    {
      start: { position: 0, value: numbers[0] },
      isGoal: ({ position, value }) => value === goal && (position === last || !exhaustive),
      key: ({ position, value }) => `${position} ${value}`,
      // The largest value goes first. The rank only orders the search, so it may round, but it must stay finite.
      heuristic: ({ position, value }) => -position - Math.max(-1e300, Math.min(1e300, Number(value))),
      *successors(step) {
        if (step.position === last) return;
        const position = step.position + 1;
        for (const operator of operators) {
          const value = OPERATIONS[operator].apply(step.value, numbers[position]);
          if (value !== undefined && isValid(value)) yield { position, operator, value };
        }
      },
    },
    budget,
  );
  const terms = result.path.map(({ position, operator }) =>
    operator === undefined ? numbers[position] : `${OPERATIONS[operator].symbol} ${numbers[position]}`,
  );
  return { ...result, expression: terms.join(" ") };
}
