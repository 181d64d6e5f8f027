import { z } from "zod";
import { InputError } from "../../../common/input-error.js";
import type { Setting } from "../../../parameters/gather.js";

/** The parameters of one of Nav2's nodes, or of a plugin within it. Later settings win. */
export class Section {
  /** Dotted, as in `obstacle_layer.scan`. Empty for a whole node. */
  readonly name: string;
  readonly #settings: readonly Setting[];

  constructor(settings: readonly Setting[], name = "") {
    this.#settings = settings;
    this.name = name;
  }

  child(name: string): Section {
    return new Section(this.#settings, this.#fullName(name));
  }

  /** As it was written, or undefined. */
  raw(key: string): unknown {
    return this.#find(key)?.value;
  }

  read<Value>(key: string, schema: z.ZodType<Value>, fallback: Value): Value {
    const value = this.raw(key);
    if (value === undefined) return fallback;
    const parsed = schema.safeParse(value);
    if (parsed.success) return parsed.data;
    throw this.error(key, `cannot be ${JSON.stringify(value)}. ${parsed.error.issues[0].message}.`);
  }

  flag(key: string, fallback: boolean): boolean {
    return this.read(key, z.boolean(), fallback);
  }

  number(key: string, fallback: number, least = 0): number {
    return this.read(key, z.number().min(least), fallback);
  }

  text(key: string, fallback: string): string {
    return this.read(key, z.string(), fallback);
  }

  list(key: string, fallback: string[]): string[] {
    return this.read(key, z.array(z.string()), fallback);
  }

  /** Names the parameter, with its file and line if it was set in one, and goes on with `complaint`. */
  error(key: string, complaint: string): InputError {
    const message = `${this.#fullName(key)} ${complaint}`;
    return this.#find(key)?.error(message) ?? new InputError(message);
  }

  #find(key: string): Setting | undefined {
    const name = this.#fullName(key);
    return this.#settings.findLast((setting) => setting.name === name);
  }

  #fullName(key: string): string {
    return this.name === "" ? key : `${this.name}.${key}`;
  }
}

/** Humble writes a plugin as `package/Class`, and later distros as `package::Class`. */
export function pluginOf(section: Section, fallback = ""): string {
  const plugin = section.text("plugin", fallback);
  if (plugin === "") throw section.error("plugin", "is not set. Name the plugin, or take its name off the list.");
  return plugin.replace("/", "::");
}
