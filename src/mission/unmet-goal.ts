import { nearestName } from "../common/suggest.js";
import { formatRule, holds, MAX_VALUE, type Rule } from "../goap/rule.js";
import type { Facts, Mission, MissionAction, Step } from "./mission.js";

/** The values that a fact might ever take: some exact ones, and perhaps all those above or below them. */
interface Reach {
  readonly values: Set<number>;
  rises: boolean;
  falls: boolean;
}

function mightHold(rule: Rule, reach: Reach | undefined): boolean {
  if (reach === undefined) return false;
  const values = [...reach.values];
  const lowest = reach.falls ? 0 : Math.min(...values);
  const highest = reach.rises ? MAX_VALUE : Math.max(...values);
  if (rule.operator !== "=") return holds(rule, lowest) || holds(rule, highest);
  return reach.rises || reach.falls ? lowest <= rule.value && rule.value <= highest : reach.values.has(rule.value);
}

function widen(reach: Reach | undefined, { operator, value }: Rule): void {
  if (reach === undefined) return;
  if (operator === "=") reach.values.add(value);
  reach.rises ||= operator === "+" && value > 0;
  reach.falls ||= operator === "-" && value > 0;
}

/** A rule as people write it. */
function spell(rule: Rule): string {
  if (rule.operator === "=" && rule.value === MAX_VALUE) return `"${rule.fact}"`;
  return rule.operator === "=" && rule.value === 0 ? `"!${rule.fact}"` : `"${formatRule(rule)}"`;
}

/**
 * Names a goal fact that the steps cannot bring about even if nothing were ever undone. It is quick, and never wrong,
 * but finding none does not mean that there is a plan.
 */
export function findUnmetGoal(mission: Mission, facts: Facts, steps: readonly Step[]): string | undefined {
  const reaches = new Map<string, Reach>();
  for (const [fact, value] of facts)
    reaches.set(fact, { values: new Set([value]), rises: false, falls: mission.drains.has(fact) });
  const firstUnmet = (rules: readonly Rule[]): Rule | undefined =>
    rules.find((rule) => !mightHold(rule, reaches.get(rule.fact)));

  const unused = new Set<MissionAction>(steps.map(({ action }) => mission.actions[action]));
  for (let before = Infinity; unused.size < before; ) {
    before = unused.size;
    for (const action of unused) {
      if (firstUnmet(action.requires) !== undefined) continue;
      for (const effect of action.effects) widen(reaches.get(effect.fact), effect);
      unused.delete(action);
    }
  }

  const unmet = firstUnmet(mission.goal);
  if (unmet === undefined) return undefined;
  const goal = `No action can bring about the goal ${spell(unmet)}`;

  // The goal's own action may be sound, and wait on one further back.
  const wanted = new Map<string, { rule: Rule; action?: MissionAction }>([[unmet.fact, { rule: unmet }]]);
  for (const fact of wanted.keys()) {
    for (const action of [...unused].filter(({ effects }) => effects.some((effect) => effect.fact === fact))) {
      const rule = firstUnmet(action.requires);
      if (rule && !wanted.has(rule.fact)) wanted.set(rule.fact, { rule, action });
    }
  }
  const causes = [...wanted.values()];
  const known = factsSetBy(mission);
  const unset = causes.filter(({ rule }) => !known.includes(rule.fact));
  const { rule, action } =
    unset.find(({ rule }) => intendedFact(rule.fact, known)) ?? unset[0] ?? causes[causes.length - 1];
  const intended = intendedFact(rule.fact, known);
  const remedy = intended ? `Did you mean "${intended}"?` : "Add an action with that effect, or check the spelling.";
  if (!action) return `${goal}. ${remedy}`;
  const cause = `${action.name} requires ${spell(rule)}, which can never hold`;
  return `${cause}, and the goal ${spell(unmet)} depends on it.${unset.length > 0 ? ` ${remedy}` : ""}`;
}

export const factsSetBy = ({ actions, startFacts }: Mission): string[] => [
  ...new Set([
    ...actions.flatMap(({ effects }) => effects.map(({ fact }) => fact)),
    ...[...startFacts].filter(([, value]) => value > 0).map(([fact]) => fact),
  ]),
];

/** The fact that is probably meant by one that neither the start nor any action sets. */
export function intendedFact(fact: string, known: readonly string[]): string | undefined {
  return known.includes(fact) ? undefined : nearestName(fact, known);
}
