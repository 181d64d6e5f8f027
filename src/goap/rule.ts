import { InputError } from "../common/input-error.js";

export type RuleOperator = "=" | "+" | "-" | "<" | ">";

export interface Rule {
  /** In lower case. */
  readonly fact: string;
  readonly operator: RuleOperator;
  /** A whole number from 0 to 100. */
  readonly value: number;
}

/** What each use of a rule allows. */
const ROLES = {
  fact: { operators: "=", remedy: "A fact is x, !x or x=n." },
  requirement: { operators: "=<>", remedy: "A requirement or goal is x, !x, x=n, x<n or x>n." },
  effect: { operators: "=+-", remedy: "An effect is x, !x, x=n, x+n or x-n." },
};

export type RuleRole = keyof typeof ROLES;

export const MAX_VALUE = 100;

const clampValue = (value: number): number => Math.max(0, Math.min(MAX_VALUE, value));

const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

/** Reads `x`, `!x`, or a name, one operator and a number. */
export function parseRule(text: string): Rule {
  if (text === "") throw new InputError("Empty rule. Write one such as hungry, !hungry or food>10.");
  const [, not, name, operator, number] = (typeof text === "string" && /^(!?)(\w+)(.?)(.*)$/s.exec(text)) || [];
  const refuse = (kind: string, remedy: string): never => {
    throw new InputError(`Invalid ${kind} ${JSON.stringify(text)}. ${remedy}`);
  };
  if (name === undefined) refuse("rule", "It starts with a name of ASCII letters, digits and _, after at most one !.");
  const fact = name.toLowerCase();
  if (operator === "") return { fact, operator: "=", value: not ? 0 : MAX_VALUE };
  if (!"=+-<>".includes(operator))
    refuse("operator in", "After the name comes one of = + - < > and a number, with no spaces.");
  if (not) refuse("rule", "Write ! or an operator, not both.");
  if (!NUMBER.test(number)) {
    const isInclusive = number.startsWith("=") && "<>".includes(operator);
    refuse(
      "value in",
      isInclusive
        ? "Comparisons are strict: for x>=10 write x>9."
        : "Give a number after the operator, with no spaces. A name has no hyphens.",
    );
  }
  return { fact, operator: operator as RuleOperator, value: Math.trunc(clampValue(Math.fround(Number(number)))) };
}

export function formatRule({ fact, operator, value }: Rule): string {
  return `${fact}${operator}${value}`;
}

export function requireRole(rule: Rule, role: RuleRole): Rule {
  const { operators, remedy } = ROLES[role];
  if (operators.includes(rule.operator)) return rule;
  throw new InputError(`"${formatRule(rule)}" cannot be ${role === "effect" ? "an" : "a"} ${role}. ${remedy}`);
}

/** An absent fact fails every requirement. */
export function holds({ operator, value }: Rule, actual: number | undefined): boolean {
  if (actual === undefined) return false;
  if (operator === "=") return actual === value;
  return operator === "<" ? actual < value : actual > value;
}

/** An absent fact counts as 0. */
export function valueAfter({ operator, value }: Rule, before = 0): number {
  if (operator === "=") return value;
  return clampValue(operator === "+" ? before + value : before - value);
}

/** How many points a value is from a requirement's bound. An absent fact counts as 0. */
export function shortfall({ operator, value }: Rule, actual = 0): number {
  if (operator === "=") return Math.abs(actual - value);
  if (operator === "<") return Math.max(0, actual - value);
  return operator === ">" ? Math.max(0, value - actual) : 0;
}
