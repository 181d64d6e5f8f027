import type { InputError } from "../common/input-error.js";
import { nearestName } from "../common/suggest.js";
import { writtenKey } from "../files/yaml-syntax.js";

const PARAMETERS_KEY = "ros__parameters";

/** A parameter file that is already read, with its unquoted values typed by `typeRosScalar`. */
export interface ParameterFile {
  readonly value: unknown;
  /** An error that names the file and the line of the value under these keys. */
  errorAt(keys: readonly string[], message: string): InputError;
}

interface FileSetting {
  /** Nested keys are joined with dots. */
  readonly name: string;
  readonly value: unknown;
  /** From the top of the file. */
  readonly keys: readonly string[];
  /** Whether its section ends in a wildcard, and so may be meant for other nodes. */
  readonly isShared: boolean;
}

function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function segmentsOf(name: string): string[] {
  return name.split("/").filter((segment) => segment !== "");
}

/** `*` stands for one segment of a name, and `**` for any number. */
function matches(pattern: readonly string[], name: readonly string[]): boolean {
  // Which prefixes of the name the pattern so far can cover.
  let covered = [true, ...name.map(() => false)];
  for (const part of pattern) {
    const first = covered.indexOf(true);
    covered = covered.map((_, end) =>
      part === "**"
        ? first >= 0 && end >= first
        : end > 0 && covered[end - 1] && (part === "*" || part === name[end - 1]),
    );
  }
  return covered[name.length];
}

/** `places` are the keys that find the value's line, which tell a repeated section from the first. */
function* flatten(value: unknown, places: string[]): Generator<{ keys: string[]; places: string[]; value: unknown }> {
  if (!isMapping(value)) yield { keys: places.map(writtenKey), places, value };
  else for (const [key, inner] of Object.entries(value)) yield* flatten(inner, [...places, key]);
}

/** The names of a file's sections, with the names of the parameters in each. */
export function sectionsOf(file: ParameterFile): Map<string, string[]> {
  const sections = new Map<string, string[]>();
  for (const { keys } of flatten(file.value ?? {}, [])) {
    const depth = keys.indexOf(PARAMETERS_KEY);
    const section = `/${keys.slice(0, depth).flatMap(segmentsOf).join("/")}`;
    if (depth > 0) sections.set(section, [...(sections.get(section) ?? []), keys.slice(depth + 1).join(".")]);
  }
  return sections;
}

/** What a file sets for the node of this full name (`/robot1/wayfront`), in the file's order. */
export function settingsFor(file: ParameterFile, fullName: string): FileSetting[] {
  const settings: FileSetting[] = [];
  for (const { keys, places, value } of flatten(file.value ?? {}, [])) {
    const depth = keys.indexOf(PARAMETERS_KEY);
    if (depth < 1) {
      const misspelt = depth < 0 ? keys.findIndex((key) => nearestName(key, [PARAMETERS_KEY])) : -1;
      if (misspelt >= 0) throw file.errorAt(places.slice(0, misspelt + 1), `Did you mean "${PARAMETERS_KEY}"?`);
      throw file.errorAt(places, `Parameters belong under a node's name and then "${PARAMETERS_KEY}:".`);
    }
    const name = keys.slice(depth + 1).join(".");
    if (name === "" && value !== null) throw file.errorAt(places, `Put "name: value" lines under ${PARAMETERS_KEY}.`);
    const pattern = keys.slice(0, depth).flatMap(segmentsOf);
    if (name === "" || !matches(pattern, segmentsOf(fullName))) continue;
    settings.push({ name, value, keys: places, isShared: pattern[pattern.length - 1].startsWith("*") });
  }
  return settings;
}
