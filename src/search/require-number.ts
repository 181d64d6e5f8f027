import { InputError } from "../common/input-error.js";

/** Checks on the numbers that callers pass to the library. `what` opens the message. */
export function requirePositive(what: string, value: number): void {
  if (!(Number.isFinite(value) && value > 0))
    throw new InputError(`${what} is ${value}. Give a finite number above 0.`);
}

/** Infinity passes. */
export function requireNonNegative(what: string, value: number): void {
  if (!(typeof value === "number" && value >= 0))
    throw new InputError(`${what} is ${value}. Give a number, 0 or more.`);
}

export function requireFinite(what: string, value: number): void {
  if (!Number.isFinite(value)) throw new InputError(`${what} is ${value}. Give a finite number.`);
}

/** Infinity passes, and means "no limit". */
export function requireCount(what: string, value: number): void {
  if (value === Infinity || (Number.isInteger(value) && value >= 0)) return;
  throw new InputError(`${what} is ${value}. Give a whole number, 0 or more.`);
}
