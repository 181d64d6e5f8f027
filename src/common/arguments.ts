// Checks for what the library is given. A caller in plain JavaScript has no compiler to make them.
import { InputError } from "./input-error.js";

const MAX_SHOWN_LENGTH = 80;

/** An object of named values, and not a list, a URL or a promise. */
export const isRecord = (value: unknown): value is Readonly<Record<string, unknown>> =>
  Object.prototype.toString.call(value) === "[object Object]";

/** Any value, briefly. */
export function shown(value: unknown): string {
  if (value instanceof Promise) return "a promise that is not awaited";
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value !== "object" && typeof value !== "string") return String(value);
  try {
    const text = JSON.stringify(value);
    return text.length > MAX_SHOWN_LENGTH ? `${text.slice(0, MAX_SHOWN_LENGTH)}…` : text;
  } catch {
    return "this object";
  }
}

/** Throws `InputError` unless the value is right. `wanted` says what is, with an example. */
export function checkArgument(isRight: boolean, name: string, value: unknown, wanted: string): void {
  if (!isRight) throw new InputError(`${name} cannot be ${shown(value)}. Give ${wanted}.`);
}
