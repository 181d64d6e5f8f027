import { holds, type Rule, valueAfter } from "../goap/rule.js";
import { type Facts, type Mission, ROBOT, type Step } from "./mission.js";

/** The travel cost of a leg between two places, or from ROBOT. */
export type Price = (from: number, to: number) => number;

export function allHold(rules: readonly Rule[], facts: Facts): boolean {
  return rules.every((rule) => holds(rule, facts.get(rule.fact)));
}

export function afterEffects(facts: Facts, effects: readonly Rule[]): Facts {
  const after = new Map(facts);
  for (const effect of effects) after.set(effect.fact, valueAfter(effect, after.get(effect.fact)));
  return after;
}

export function afterTravel({ drains }: Mission, facts: Facts, metres: number): Facts {
  const after = new Map(facts);
  for (const [fact, rate] of drains) after.set(fact, Math.max(0, (facts.get(fact) ?? 0) - rate * metres));
  return after;
}

/** A drained fact must still be above 0 on arrival. */
export const runsOut = (level: number, drained: number): boolean => drained > 0 && drained >= level;

export interface PricedStep extends Step {
  /** Of getting to its place. */
  readonly travelCost: number;
  /** Once it is done. */
  readonly facts: Facts;
}

export interface PricedPlan {
  readonly steps: readonly PricedStep[];
  readonly cost: number;
}

/** The legs that steps imply, as pairs of places. */
export function legsOf(steps: readonly Step[]): [from: number, to: number][] {
  const stops = [ROBOT, ...steps.flatMap(({ place }) => place ?? [])];
  return stops.slice(1).map((to, i) => [stops[i], to]);
}

/** Plays steps through until the goal holds. Undefined if one of them cannot be done, or they fall short. */
export function pricePlan(
  mission: Mission,
  startFacts: Facts,
  steps: readonly Step[],
  price: Price,
): PricedPlan | undefined {
  const priced: PricedStep[] = [];
  let facts = startFacts;
  let at = ROBOT;
  let cost = 0;
  for (const { action, place } of steps) {
    if (allHold(mission.goal, facts)) break;
    const { requires, effects, cost: actionCost } = mission.actions[action];
    const travelCost = place === undefined ? 0 : price(at, place);
    const isFlat = [...mission.drains].some(([fact, rate]) => runsOut(facts.get(fact) ?? 0, rate * travelCost));
    if (travelCost === Infinity || isFlat) return undefined;
    facts = afterTravel(mission, facts, travelCost);
    if (!allHold(requires, facts)) return undefined;
    facts = afterEffects(facts, effects);
    at = place ?? at;
    cost += travelCost + actionCost;
    priced.push({ action, place, travelCost, facts });
  }
  return allHold(mission.goal, facts) ? { steps: priced, cost } : undefined;
}
