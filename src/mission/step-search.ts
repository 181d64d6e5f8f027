import { PriorityQueue } from "../search/priority-queue.js";
import { type FactGraph, holdAt, valuesAfter } from "./fact-graph.js";
import { type Price, runsOut } from "./facts.js";
import type { Job } from "./job.js";
import { type Facts, type Mission, ROBOT, type Step } from "./mission.js";

export interface StepProblem {
  readonly mission: Mission;
  readonly graph: FactGraph;
  readonly facts: Facts;
  /** By action: the ways it may be done. */
  readonly choices: readonly (readonly Step[])[];
  readonly price: Price;
  /** Only plans that cost less are of interest. */
  readonly costLimit: number;
  readonly shouldYield: () => boolean;
}

export interface StepSolution {
  readonly status: "found" | "no-plan" | "timeout";
  readonly steps: Step[];
  /** How many steps were tried. One that is unusually dear to try counts as several. */
  readonly tried: number;
  /** A drained fact that ruled a step out. */
  readonly shortFact?: string;
}

/** Where some steps lead. */
interface Situation {
  readonly number: number;
  readonly state: number;
  readonly place: number;
  readonly levels: readonly number[];
  readonly cost: number;
  readonly depth: number;
  readonly step?: Step;
  readonly parent?: Situation;
}

/** Copying this many facts, or comparing with this many rivals, takes about as long as trying a step. */
const CHORES_PER_STEP = 64;
const STEPS_BETWEEN_POLLS = 500;

const isAtLeast = (a: readonly number[], b: readonly number[]): boolean => a.every((level, i) => level >= b[i]);

/** The situations met so far, less those for which another is as cheap and has as much of every level. */
class Frontier {
  readonly situations: Situation[] = [];
  comparisons = 0;
  readonly #rivals = new Map<number | string, Situation[]>();
  readonly #queue = new PriorityQueue();
  readonly #placeCount: number;
  readonly #comparesLevels: boolean;

  constructor({ mission, graph }: StepProblem) {
    this.#placeCount = mission.places.length + 1;
    this.#comparesLevels = graph.prefersHigherLevels;
  }

  offer(situation: Situation): void {
    const { state, place, levels, cost } = situation;
    const spot = state * this.#placeCount + place + 1;
    const key = this.#comparesLevels ? spot : `${spot} ${levels}`;
    const rivals = this.#rivals.get(key) ?? [];
    this.comparisons += rivals.length;
    for (const rival of rivals) if (rival.cost <= cost && isAtLeast(rival.levels, levels)) return;
    const kept = [situation];
    for (const rival of rivals) {
      if (cost <= rival.cost && isAtLeast(levels, rival.levels)) this.#queue.delete(rival.number);
      else kept.push(rival);
    }
    this.#rivals.set(key, kept);
    this.situations.push(situation);
    // Fewer steps win a tie, so that free actions are not done for nothing.
    this.#queue.set(situation.number, cost, situation.depth);
  }

  takeCheapest(): Situation | undefined {
    return this.#queue.size > 0 ? this.situations[this.#queue.pop()] : undefined;
  }
}

function stepsTo(last: Situation): Step[] {
  const steps: Step[] = [];
  for (let at: Situation | undefined = last; at?.step !== undefined; at = at.parent) steps.push(at.step);
  return steps.reverse();
}

/** The cheapest steps to the goal, by a uniform-cost search that can pause and that carries real-valued levels. */
export function* searchSteps(problem: StepProblem, maxTried: number): Job<StepSolution> {
  const { mission, graph, facts, choices, price, costLimit } = problem;
  const { levelFacts, levelRules } = graph;
  const rates = [...mission.drains.values()];
  const frontier = new Frontier(problem);
  const startLevels = levelFacts.map((fact) => facts.get(fact) ?? 0);
  frontier.offer({ number: 0, state: graph.stateOf(facts), place: ROBOT, levels: startLevels, cost: 0, depth: 0 });
  const stepWeight = 1 + Math.floor(facts.size / CHORES_PER_STEP);
  let stepsTried = 0;
  let shortFact: string | undefined;

  const tryStep = (parent: Situation, step: Step, state: number): void => {
    const travelCost = step.place === undefined ? 0 : price(parent.place, step.place);
    const cost = parent.cost + travelCost + mission.actions[step.action].cost;
    if (cost >= costLimit) return;
    let { levels } = parent;
    if (rates.length > 0) {
      const flat = levels.findIndex((level, i) => runsOut(level, rates[i] * travelCost));
      levels = levels.map((level, i) => level - rates[i] * travelCost);
      const unmet = levelRules.requires[step.action].find((rule) => !holdAt([rule], levels));
      if (flat >= 0 || unmet !== undefined) {
        shortFact ??= unmet?.fact ?? levelFacts[flat];
        return;
      }
      levels = valuesAfter(levelRules.effects[step.action], levels);
    }
    const place = step.place ?? parent.place;
    frontier.offer({
      number: frontier.situations.length,
      state,
      place,
      levels,
      cost,
      depth: parent.depth + 1,
      step,
      parent,
    });
  };

  for (let nextPoll = STEPS_BETWEEN_POLLS; ; ) {
    const tried = stepsTried * stepWeight + Math.floor(frontier.comparisons / CHORES_PER_STEP);
    if (tried >= nextPoll) {
      nextPoll = tried + STEPS_BETWEEN_POLLS;
      if (problem.shouldYield()) yield;
    }
    const situation = frontier.takeCheapest();
    if (situation === undefined) return { status: "no-plan", steps: [], tried, shortFact };
    const { meetsGoal, moves } = graph.outcomesOf(situation.state);
    if (meetsGoal && holdAt(levelRules.goal, situation.levels))
      return { status: "found", steps: stepsTo(situation), tried };
    if (meetsGoal) shortFact ??= levelRules.goal.find((rule) => !holdAt([rule], situation.levels))?.fact;
    if (tried >= maxTried) return { status: "timeout", steps: [], tried };
    for (let i = 0; i < moves.length; i += 2) {
      for (const step of choices[moves[i]]) tryStep(situation, step, moves[i + 1]);
      stepsTried += Math.max(1, choices[moves[i]].length);
    }
  }
}
