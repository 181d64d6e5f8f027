import { formatRule, holds, parseRule, type Rule, type RuleRole, requireRole, shortfall, valueAfter } from "./rule.js";

/** A State, or the rules to make one of. */
export type Rules = State | readonly string[];

/** At most one rule for each fact: a world, a goal, what an action requires or what it does. */
export class State {
  /** Sorted by fact. Edits replace the array, so clones can share it. */
  #rules: readonly Rule[] = [];

  /** A later rule for a fact replaces an earlier one. */
  constructor(rules: Iterable<string> = []) {
    for (const rule of typeof rules === "string" ? [rules] : rules) this.add(rule);
  }

  /** @internal */
  static from(rules: Rules): State {
    return rules instanceof State ? rules : new State(rules);
  }

  get size(): number {
    return this.#rules.length;
  }

  /** Sorted by fact. */
  get rules(): readonly Rule[] {
    return this.#rules;
  }

  /** A fact's value, or undefined if it is absent. */
  get(fact: string): number | undefined {
    return this.#find(fact.toLowerCase())?.value;
  }

  /** Replaces any rule about the same fact. */
  add(rule: string): this {
    this.#rules = withRule([...this.#rules], parseRule(rule));
    return this;
  }

  /** Removes the fact that a rule names, whatever its operator and value. */
  delete(rule: string): this {
    const { fact } = parseRule(rule);
    this.#rules = this.#rules.filter((other) => other.fact !== fact);
    return this;
  }

  /** Whether every need holds. An absent fact fails every need, even `!x`. */
  matches(needs: Rules): boolean {
    return State.from(needs)
      .rulesAs("requirement")
      .every((need) => holds(need, this.#valueOf(need.fact)));
  }

  /** Applies all the effects, or throws and applies none. An absent fact counts as 0. */
  apply(effects: Rules): this {
    const rules = [...this.#rules];
    for (const effect of State.from(effects).rulesAs("effect")) {
      withRule(rules, { fact: effect.fact, operator: "=", value: valueAfter(effect, this.#valueOf(effect.fact)) });
    }
    this.#rules = rules;
    return this;
  }

  /** The points by which facts miss a goal's values. 0 does not imply a match, since `<` and `>` are strict. */
  distance(goal: Rules): number {
    return State.from(goal).#rules.reduce((sum, rule) => sum + shortfall(rule, this.#valueOf(rule.fact)), 0);
  }

  /** By contents. */
  equals(other: State): boolean {
    return this.toString() === other.toString();
  }

  /** 32 bits (FNV-1a) that depend on the rules alone. Different states can share them, so identify by `toString`. */
  hash(): number {
    let hash = 0x811c9dc5;
    for (const character of this.toString()) hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
    return hash >>> 0;
  }

  /** A copy that can be changed on its own. */
  clone(): State {
    const copy = new State();
    copy.#rules = this.#rules;
    return copy;
  }

  /** As in `{food=10, tired=0}`. */
  toString(): string {
    return `{${this.#rules.map(formatRule).join(", ")}}`;
  }

  /** @internal The rules, once all are known to suit a role. */
  rulesAs(role: RuleRole): readonly Rule[] {
    for (const rule of this.#rules) requireRole(rule, role);
    return this.#rules;
  }

  #find(fact: string): Rule | undefined {
    const rule = this.#rules[positionOf(this.#rules, fact)];
    return rule?.fact === fact ? rule : undefined;
  }

  #valueOf(fact: string): number | undefined {
    const rule = this.#find(fact);
    return rule && requireRole(rule, "fact").value;
  }
}

/** Where a fact is, or would go, in sorted rules. */
function positionOf(rules: readonly Rule[], fact: string): number {
  let [low, high] = [0, rules.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rules[middle].fact === fact) return middle;
    if (rules[middle].fact < fact) low = middle + 1;
    else high = middle;
  }
  return low;
}

function withRule(rules: Rule[], rule: Rule): Rule[] {
  const position = positionOf(rules, rule.fact);
  if (rules[position]?.fact === rule.fact) rules[position] = rule;
  else rules.splice(position, 0, rule);
  return rules;
}
