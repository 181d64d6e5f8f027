import { holds, MAX_VALUE, type Rule, valueAfter } from "../goap/rule.js";
import type { Facts, Mission } from "./mission.js";

/** A rule, and where its fact is kept. */
export interface SlotRule extends Rule {
  readonly slot: number;
}

interface RuleSets {
  readonly goal: readonly SlotRule[];
  /** By action. */
  readonly requires: readonly (readonly SlotRule[])[];
  readonly effects: readonly (readonly SlotRule[])[];
}

/** The mission's rules about some of its facts. */
function rulesAbout(mission: Mission, facts: readonly string[]): RuleSets {
  const slots = new Map(facts.map((fact, slot) => [fact, slot]));
  const keep = (rules: readonly Rule[]): SlotRule[] =>
    rules.map((rule) => ({ ...rule, slot: slots.get(rule.fact) ?? -1 })).filter(({ slot }) => slot >= 0);
  return {
    goal: keep(mission.goal),
    requires: mission.actions.map(({ requires }) => keep(requires)),
    effects: mission.actions.map(({ effects }) => keep(effects)),
  };
}

export function holdAt(rules: readonly SlotRule[], values: readonly number[]): boolean {
  for (const rule of rules) if (!holds(rule, values[rule.slot])) return false;
  return true;
}

export function valuesAfter(effects: readonly SlotRule[], values: readonly number[]): readonly number[] {
  if (effects.length === 0) return values;
  const after = [...values];
  for (const effect of effects) after[effect.slot] = valueAfter(effect, after[effect.slot]);
  return after;
}

export interface Outcomes {
  readonly meetsGoal: boolean;
  /** Pairs of an action that can be done and the state that it leads to. */
  readonly moves: readonly number[];
}

/**
 * The states of the facts that travel does not drain, by number, and the actions between them. None of it depends on
 * the map, so it is kept from one search to the next. Drained facts are "levels", which the search carries itself.
 */
export class FactGraph {
  readonly levelFacts: readonly string[];
  readonly levelRules: RuleSets;
  /** Whether a higher level is never worse. A rule such as `battery<50` ends that. */
  readonly prefersHigherLevels: boolean;
  readonly #facts: readonly string[];
  readonly #rules: RuleSets;
  readonly #numbers = new Map<string, number>();
  /** One character for each fact. */
  readonly #states: string[] = [];
  readonly #outcomes = new Map<number, Outcomes>();
  #size = 0;

  constructor(mission: Mission) {
    this.levelFacts = [...mission.drains.keys()];
    this.levelRules = rulesAbout(mission, this.levelFacts);
    this.prefersHigherLevels = [this.levelRules.goal, ...this.levelRules.requires]
      .flat()
      .every(({ operator, value }) => operator === ">" || (operator === "=" && value === MAX_VALUE));
    this.#facts = [...mission.startFacts.keys()].filter((fact) => !mission.drains.has(fact));
    this.#rules = rulesAbout(mission, this.#facts);
  }

  /** How many states and moves it holds. */
  get size(): number {
    return this.#size;
  }

  stateOf(facts: Facts): number {
    return this.#numberOf(this.#facts.map((fact) => facts.get(fact) ?? 0));
  }

  outcomesOf(state: number): Outcomes {
    const known = this.#outcomes.get(state);
    if (known !== undefined) return known;
    const values = Array.from(this.#states[state], (character) => character.charCodeAt(0));
    const { goal, requires, effects } = this.#rules;
    const moves: number[] = [];
    for (let action = 0; action < requires.length; action++) {
      if (holdAt(requires[action], values)) moves.push(action, this.#numberOf(valuesAfter(effects[action], values)));
    }
    const outcomes = { meetsGoal: holdAt(goal, values), moves };
    this.#outcomes.set(state, outcomes);
    this.#size += moves.length / 2;
    return outcomes;
  }

  #numberOf(values: readonly number[]): number {
    const state = String.fromCharCode(...values);
    const known = this.#numbers.get(state);
    if (known !== undefined) return known;
    this.#numbers.set(state, this.#states.length);
    this.#size++;
    return this.#states.push(state) - 1;
  }
}
