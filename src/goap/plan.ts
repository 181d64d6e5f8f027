import { InputError } from "../common/input-error.js";
import { aStar } from "../search/best-first.js";
import type { SearchBudget } from "../search/budget.js";
import type { SearchResult } from "../search/problem.js";
import { type Rules, State } from "./state.js";

export interface Transition {
  readonly requires?: Rules;
  readonly effects?: Rules;
}

/** Declares its transition, or works one out from the state with `simulate`. */
export interface Action extends Transition {
  readonly name: string;
  /** 0 or more. 1 by default. */
  readonly cost?: number;
  /** Gets a copy of the state. Returns undefined if the action cannot be done there. */
  simulate?(state: State): Transition | undefined;
}

export interface GoapProblem<A extends Action = Action> {
  readonly start: Rules;
  readonly goal: Rules;
  readonly actions: readonly A[];
}

export interface GoapOptions extends SearchBudget {
  /** 250,000 by default. */
  readonly maxIterations?: number;
  /** "none", the default, gives the cheapest plan. "distance" heads for the goal's values: faster, but maybe dearer. */
  readonly heuristic?: "none" | "distance";
}

/** `path` holds the start and the state after each action. */
export interface GoapResult<A extends Action = Action> extends SearchResult<State> {
  readonly actions: A[];
}

interface Step<A> {
  readonly state: State;
  readonly action?: A;
}

/** A state takes far more memory than a node of a graph. */
const DEFAULT_MAX_ITERATIONS = 250_000;

/** Runs `check`, and says in what a bad rule was found. */
function within<T>(what: string, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${what}: ${error.message}`) : error;
  }
}

function compile({ name }: Action, { requires = [], effects = [] }: Transition): { requires: State; effects: State } {
  return within(`Action "${name}"`, () => {
    const compiled = { requires: State.from(requires), effects: State.from(effects) };
    compiled.requires.rulesAs("requirement");
    compiled.effects.rulesAs("effect");
    return compiled;
  });
}

/** Gives the state after an action, or undefined where it cannot be done. */
function outcomeOf(action: Action): (state: State) => State | undefined {
  const { name, cost = 1 } = action;
  if (!(typeof cost === "number" && cost >= 0)) throw new InputError(`Action "${name}" costs ${cost}. Give 0 or more.`);
  if (action.simulate !== undefined && (action.requires ?? action.effects) !== undefined) {
    throw new InputError(`Action "${name}" both declares rules and simulates. Return the rules from simulate.`);
  }
  const declared = compile(action, action);
  return (state) => {
    const simulated = action.simulate?.(state.clone());
    const transition = action.simulate === undefined ? declared : simulated && compile(action, simulated);
    return transition && state.matches(transition.requires) ? state.clone().apply(transition.effects) : undefined;
  };
}

/** Finds the actions that lead from a start to a state that matches the goal. A goal already met needs none. */
export function planActions<A extends Action>(problem: GoapProblem<A>, options: GoapOptions = {}): GoapResult<A> {
  const { heuristic = "none", maxIterations = DEFAULT_MAX_ITERATIONS, shouldStop } = options;
  if (heuristic !== "none" && heuristic !== "distance") {
    throw new InputError(`Unknown heuristic "${heuristic}". Use "none" or "distance".`);
  }
  const start = within("start", () => State.from(problem.start).clone());
  const goal = within("goal", () => State.from(problem.goal));
  within("start", () => start.rulesAs("fact"));
  within("goal", () => goal.rulesAs("requirement"));
  const outcomes = problem.actions.map(outcomeOf);

  const { path, ...result } = aStar<Step<A>>(
    {
      start: { state: start },
      isGoal: ({ state }) => state.matches(goal),
      key: ({ state }) => state.toString(),
      cost: (_, { action }) => action?.cost ?? 1,
      heuristic: ({ state }) => (heuristic === "distance" ? state.distance(goal) : 0),
      successors(from) {
        const steps: Step<A>[] = [];
        problem.actions.forEach((action, index) => {
          const state = outcomes[index](from.state);
          if (state !== undefined) steps.push({ state, action });
        });
        return steps;
      },
    },
    { maxIterations, shouldStop },
  );
  return { ...result, path: path.map((step) => step.state), actions: path.flatMap((step) => step.action ?? []) };
}
