import { z } from "zod";
import { InputError } from "../../../common/input-error.js";
import { nearestName } from "../../../common/suggest.js";
import type { Setting } from "../../../parameters/gather.js";

export type Warn = (text: string) => void;

/** The parameters of one of Nav2's nodes, or of a plugin within it. Later settings win. */
export class Section {
  /** Dotted, as in `obstacle_layer.scan`. Empty for a whole node. */
  readonly name: string;
  readonly #settings: readonly Setting[];
  /** The full names that this section, its parents and its children have looked for. */
  readonly #asked: Set<string>;

  constructor(settings: readonly Setting[], name = "", asked = new Set<string>()) {
    this.#asked = asked;
    this.#settings = settings;
    this.name = name;
  }

  child(name: string): Section {
    return new Section(this.#settings, this.#fullName(name), this.#asked);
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

  wasRead(name: string): boolean {
    return this.#asked.has(name);
  }

  /** Once all is read. Nav2's files hold much that Wayfront has no use for, so only near misses are worth a warning. */
  misspellings(): string[] {
    const given = new Set(this.#settings.map(({ name }) => name));
    const unset = [...this.#asked].filter((name) => !given.has(name));
    return this.#settings.flatMap(({ name, error }) => {
      if (this.#asked.has(name)) return [];
      const prefix = name.slice(0, name.lastIndexOf(".") + 1);
      const siblings = unset.filter((each) => each.startsWith(prefix)).map((each) => each.slice(prefix.length));
      const nearest = nearestName(name.slice(prefix.length), siblings);
      return nearest ? [error(`Ignored "${name}". Did you mean "${prefix}${nearest}"?`).message] : [];
    });
  }

  #find(key: string): Setting | undefined {
    const name = this.#fullName(key);
    this.#asked.add(name);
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
