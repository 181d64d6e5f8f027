import type { Point } from "../geometry/types.js";
import type { Parameters } from "../parameters/schema.js";
import type { SearchPool } from "../replanner/search-pool.js";
import { type Blockage, blockageAt } from "./blockage.js";
import { FactGraph } from "./fact-graph.js";
import { allHold, legsOf, type PricedPlan, pricePlan } from "./facts.js";
import type { Job } from "./job.js";
import { describeStep, type Facts, isSameStep, type Mission, ROBOT, type Step, stepsOf } from "./mission.js";
import { type StepSolution, searchSteps } from "./step-search.js";
import { TravelPrices } from "./travel-prices.js";
import { findUnmetGoal } from "./unmet-goal.js";

/** Keeps a search to some seconds and a few hundred megabytes. */
const DEFAULT_MAX_TRIED = 2_000_000;

export interface MissionRequest {
  readonly robot: Point;
  readonly facts: Facts;
  /** The steps being followed. They are kept unless others are better by `switch_margin`. */
  readonly held?: readonly Step[];
  /** Steps that failed, and are not to be used. */
  readonly barred?: readonly Step[];
  /** Bounds each search, in steps tried. */
  readonly maxTried?: number;
}

export interface MissionPlan extends PricedPlan {
  readonly status: StepSolution["status"];
  /** Why there is no plan, in words. Empty when one was found. */
  readonly reason: string;
}

const found = (plan: PricedPlan): MissionPlan => ({ status: "found", reason: "", ...plan });
const failed = (status: MissionPlan["status"], reason: string): MissionPlan => ({
  status,
  reason,
  steps: [],
  cost: Infinity,
});

function listNames(names: readonly string[]): string {
  return names.length > 8 ? `${names.slice(0, 8).join(", ")} and ${names.length - 8} more` : names.join(", ");
}

/** Finds the cheapest way through a mission on a costmap that may change between one request and the next. */
export class MissionPlanner {
  readonly prices: TravelPrices;
  readonly #mission: Mission;
  readonly #switchMargin: number;
  readonly #shouldYield: () => boolean;
  readonly #blockageAt: (point: Point) => Blockage | undefined;
  #graph: FactGraph;

  constructor(mission: Mission, pool: SearchPool, parameters: Parameters, shouldYield: () => boolean = () => false) {
    this.prices = new TravelPrices(mission, pool, parameters, shouldYield);
    this.#mission = mission;
    this.#switchMargin = parameters.switch_margin;
    this.#shouldYield = shouldYield;
    this.#blockageAt = (point) => blockageAt(pool.costmap, point, parameters);
    this.#graph = new FactGraph(mission);
  }

  /** One job at a time. An unfinished one may be dropped. */
  *plan(request: MissionRequest): Job<MissionPlan> {
    const { prices } = this;
    const mission = this.#mission;
    const { facts, held = [], barred = [], maxTried = DEFAULT_MAX_TRIED } = request;
    if (allHold(mission.goal, facts)) return found({ steps: [], cost: 0 });
    yield* prices.beginRound(request.robot);
    const allSteps = stepsOf(mission);
    const unmet = findUnmetGoal(mission, facts, allSteps);
    if (unmet !== undefined) return failed("no-plan", unmet);
    if (this.#graph.size > maxTried) this.#graph = new FactGraph(mission);
    // Where a low level can be an advantage, so can a dear leg, and lower bounds prove nothing.
    if (!this.#graph.prefersHigherLevels) yield* prices.confirmAll();

    yield* this.#confirm(held);
    const incumbent = pricePlan(mission, facts, held, prices.estimate);
    const costLimit = incumbent === undefined ? Infinity : incumbent.cost * (1 - this.#switchMargin);
    const allowed = allSteps.filter((step) => !barred.some((other) => isSameStep(step, other)));
    const choices = mission.actions.map((): Step[] => []);
    for (const step of allowed) choices[step.action].push(step);
    const problem = {
      mission,
      graph: this.#graph,
      facts,
      choices,
      price: prices.estimate,
      costLimit,
      shouldYield: this.#shouldYield,
    };

    // A plan that is cheapest by lower bounds, and whose own legs are exact, is the cheapest there is.
    for (let tried = 0; ; ) {
      const solution = yield* searchSteps(problem, maxTried);
      if (solution.status !== "found")
        return incumbent ? found(incumbent) : yield* this.#explain(solution, request, allowed);
      const hasRisen = yield* this.#confirm(solution.steps);
      if (!hasRisen) return found(pricePlan(mission, facts, solution.steps, prices.estimate) as PricedPlan);
      tried += solution.tried;
      if (tried > maxTried) yield* prices.confirmAll();
    }
  }

  dispose(): void {
    this.prices.dispose();
  }

  /** Returns whether any of the steps' legs turned out dearer than its bound. */
  *#confirm(steps: readonly Step[]): Job<boolean> {
    let hasRisen = false;
    for (const [from, to] of legsOf(steps)) {
      const bound = this.prices.estimate(from, to);
      yield* this.prices.confirm(from, to);
      hasRisen ||= this.prices.estimate(from, to) !== bound;
    }
    return hasRisen;
  }

  *#explain(solution: StepSolution, request: MissionRequest, allowed: readonly Step[]): Job<MissionPlan> {
    const mission = this.#mission;
    const { robot, facts, barred = [] } = request;
    const underRobot = this.#blockageAt(robot);
    if (underRobot?.canLeave === false) return failed("no-plan", `The robot is ${underRobot.cause}. Check its pose.`);
    const cutOff = new Set<number | undefined>();
    for (const { place } of allowed) {
      if (place === undefined) continue;
      yield* this.prices.confirm(ROBOT, place);
      if (this.prices.estimate(ROBOT, place) === Infinity) cutOff.add(place);
    }
    const reachable = allowed.filter(({ place }) => !cutOff.has(place));
    if (solution.status === "timeout" && findUnmetGoal(mission, facts, reachable) === undefined) {
      const reason = `The search stopped at its budget of ${request.maxTried ?? DEFAULT_MAX_TRIED} steps.`;
      return failed("timeout", `${reason} Split the mission, or fix some of its order with requirements.`);
    }
    const names = mission.places
      .filter((_, place) => cutOff.has(place))
      .map((place) => `"${place.name}" (${this.#blockageAt(place)?.cause ?? "every way there is blocked"})`);
    const reasons = [
      names.length > 0 && `The robot cannot reach ${listNames(names)}.`,
      barred.length > 0 && `These steps failed: ${listNames(barred.map((step) => describeStep(mission, step)))}.`,
      solution.shortFact && `Travel leaves "${solution.shortFact}" at a level that rules out a step.`,
    ];
    const reason =
      reasons.filter(Boolean).join(" ") ||
      "No order of the actions makes all of the goal hold at once. Check what each requires and undoes.";
    return failed("no-plan", reason);
  }
}
