import * as z from "zod";
import { InputError } from "../../../common/input-error.js";
import { nearestName } from "../../../common/suggest.js";
import type { Setting } from "../../../parameters/gather.js";
import { remedyFor } from "../../../parameters/schema.js";

export type Warn = (text: string) => void;

const prefixOf = (name: string): string => name.slice(0, name.lastIndexOf(".") + 1);

/** The parameters of one of Nav2's nodes, or of a plugin within it. Later settings win. */
export class Section {
  /** Dotted, as in `obstacle_layer.scan`. Empty for a whole node. */
  readonly name: string;
  readonly #settings: readonly Setting[];
  /** The full names that this section, its parents and its children have looked for, with their defaults. */
  readonly #asked: Map<string, unknown>;

  constructor(settings: readonly Setting[], name = "", asked = new Map<string, unknown>()) {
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
    this.#asked.set(this.#fullName(key), fallback);
    if (value === undefined) return fallback;
    const parsed = schema.safeParse(value);
    if (parsed.success) return parsed.data;
    const [issue] = parsed.error.issues;
    const isPlain = /^Invalid input: expected (number|int|boolean|string),/.test(issue.message);
    throw this.error(
      key,
      `cannot be ${JSON.stringify(value)}. ${isPlain ? remedyFor(issue, value) : `${issue.message}.`}`,
    );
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

  /** The names of all the sections of this node that name a plugin. */
  pluginSections(): string[] {
    return [...new Set(this.#settings.flatMap(({ name }) => /^(.+)\.plugin$/.exec(name)?.[1] ?? []))];
  }

  wasRead(name: string): boolean {
    return this.#asked.has(name);
  }

  /** As `raw`, for a parameter that Wayfront knows of and does not act on. */
  passOver(key: string): unknown {
    return this.#find(key)?.value;
  }

  /** For a plugin that is switched off. */
  passOverAll(): void {
    const inside = this.#settings.filter(({ name }) => name.startsWith(`${this.name}.`));
    for (const { name } of inside) this.passOver(name.slice(this.name.length + 1));
  }

  /** Once all is read: every value in force, given or by default. */
  values(): Map<string, unknown> {
    const given = this.#settings.map(({ name, value }) => [name, value] as const);
    return new Map([...this.#asked, ...given].filter(([, value]) => value !== undefined));
  }

  /** The name that was looked for and not found, of which this may be a misspelling. */
  meantBy(name: string): string | undefined {
    const prefix = prefixOf(name);
    const unset = [...this.#asked.keys()].filter((asked) => !this.#settings.some((given) => given.name === asked));
    const siblings = unset.filter((each) => each.startsWith(prefix)).map((each) => each.slice(prefix.length));
    const nearest = nearestName(name.slice(prefix.length), siblings);
    return nearest && prefix + nearest;
  }

  /** Once all is read: warnings for the rest. Nav2 too passes over the sections of plugins that no list names. */
  leftOvers(isExplained: (setting: Setting) => boolean): string[] {
    const unread = this.#settings.filter((setting) => !this.wasRead(setting.name) && !isExplained(setting));
    const misspelt = unread.filter(({ name }) => this.meantBy(name));
    const inUse = new Set([...this.#asked.keys()].map(prefixOf));
    const unknown = unread.filter(
      (each) => !misspelt.includes(each) && !each.isShared && inUse.has(prefixOf(each.name)),
    );
    const names = unknown.map(({ name }) => `"${name}"`).join(", ");
    return [
      ...misspelt.map(({ name, error }) => error(`Ignored "${name}". Did you mean "${this.meantBy(name)}"?`)),
      ...unknown
        .slice(0, 1)
        .map(({ error }) => error(`Ignored ${names}, which neither Nav2 nor Wayfront reads there.`)),
    ].map(({ message }) => message);
  }

  #find(key: string): Setting | undefined {
    const name = this.#fullName(key);
    if (!this.#asked.has(name)) this.#asked.set(name, undefined);
    return this.#settings.findLast((setting) => setting.name === name);
  }

  #fullName(key: string): string {
    return this.name === "" ? key : `${this.name}.${key}`;
  }
}

/** Humble writes a plugin as `package/Class`, and later distros as `package::Class`. */
export function pluginOf(section: Section, fallback = ""): string {
  const plugin = section.text("plugin", fallback);
  if (plugin !== "") return plugin.replace("/", "::");
  const others = section.pluginSections().join(", ");
  const hint = others && ` If a launch file fills in that list, give it here with -p. The file has ${others}.`;
  throw section.error("plugin", `is not set. Name the plugin, or take its name off the list.${hint}`);
}
