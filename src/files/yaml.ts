import { isMap, isNode, isScalar, isSeq } from "yaml";
import type { z } from "zod";
import { InputError, messageOf } from "../common/input-error.js";
import { LIMITS } from "../common/limits.js";
import { suggest } from "../common/suggest.js";
import { MAX_YAML_BYTES, parseLargeJson } from "./large-json.js";
import { readText } from "./text.js";
import { parseYamlTree, type YamlOptions, type YamlTree } from "./yaml-syntax.js";

/** Keys and list indexes from the top of a file down to one value. */
export type YamlPath = readonly PropertyKey[];

/** The values of a YAML or JSON file, and the line that each came from. */
export class YamlFile {
  readonly name: string;
  /** Null for an empty file. An unquoted `!word` is the text "!word". */
  readonly value: unknown;
  /** Absent for a large JSON file, whose lines are not kept. */
  readonly #tree: YamlTree | undefined;

  constructor(text: string, name: string, options: YamlOptions) {
    this.name = name;
    if (text.length > MAX_YAML_BYTES) {
      this.value = parseLargeJson(text, name);
      return;
    }
    this.#tree = parseYamlTree(text, name, options);
    try {
      this.value = this.#tree.document.toJS({ maxAliasCount: LIMITS.yamlAliases + 1 });
    } catch (error) {
      const isAliasBomb = error instanceof ReferenceError;
      const cause = isAliasBomb ? `Aliases expand past the limit of ${LIMITS.yamlAliases}` : messageOf(error);
      throw new InputError(`${name}: ${cause}. Write the values out.`);
    }
  }

  /** The line of a value, or of the nearest value around it if it is absent. */
  lineOf(path: YamlPath): number {
    if (this.#tree === undefined) return 1;
    let node: unknown = this.#tree.document.contents;
    let place = node;
    for (const step of path) {
      if (isMap(node)) {
        const pair = node.items.findLast(({ key }) => isScalar(key) && String(key.value) === String(step));
        if (pair === undefined) break;
        [place, node] = [pair.key, pair.value];
      } else if (isSeq(node) && node.items[Number(step)] !== undefined) {
        place = node = node.items[Number(step)];
      } else break;
    }
    return this.#tree.lineAt((isNode(place) && place.range?.[0]) || 0);
  }

  /** An error that begins `FILE:LINE:`, for the caller to throw. */
  errorAt(path: YamlPath, message: string): InputError {
    return new InputError(`${this.name}${this.#tree ? `:${this.lineOf(path)}` : ""}: ${message}`);
  }

  /** The file's values as a schema gives them. Throws the first fault, with its line; a misspelt key gets a suggestion. */
  check<Schema extends z.ZodType>(schema: Schema): z.output<Schema> {
    const parsed = schema.safeParse(this.value, { error: describeIssue });
    if (parsed.success) return parsed.data;
    const { issues } = parsed.error;
    // A misspelt key also leaves a required one missing, and the spelling is the better clue.
    const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
    const path = issue.code === "unrecognized_keys" ? [...issue.path, issue.keys[0]] : issue.path;
    const subject = issue.path.map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`)).join("");
    const message = /[.?]$/.test(issue.message) ? issue.message : `${issue.message}.`;
    throw this.errorAt(path, subject === "" ? message : `${subject.replace(/^\./, "")}: ${message}`);
  }
}

export function parseYaml(text: string, name: string, options: YamlOptions = {}): YamlFile {
  return new YamlFile(text, name, options);
}

export function readYaml(path: string, options: YamlOptions = {}): YamlFile {
  return parseYaml(readText(path), path, options);
}

const KINDS: Readonly<Record<string, string>> = {
  object: "keys with values",
  record: "keys with values",
  array: "a list",
  tuple: "a list",
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
};

function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "unrecognized_keys") {
    const [key] = issue.keys;
    return `Unknown key "${key}". ${adviseOnKey(key, issue)}`;
  }
  if (issue.code === "invalid_value") {
    return `It cannot be ${describeValue(issue.input)}. ${suggest(String(issue.input), issue.values.map(String))}`;
  }
  if (issue.code !== "invalid_type") return undefined;
  const kind = KINDS[issue.expected] ?? issue.expected;
  if (issue.input === undefined) return `This key is missing. Add it, with ${kind}.`;
  return `Expected ${kind}, but found ${describeValue(issue.input)}.${adviseOnValue(issue)}`;
}

const keysOf = ({ inst }: z.core.$ZodRawIssue): string[] => Object.keys((inst as z.ZodObject | undefined)?.shape ?? {});

/** Between braces, YAML takes both `x:7` and the 5 of `x: 7,5` for keys with no value. */
function adviseOnKey(key: string, issue: z.core.$ZodRawIssue): string {
  if ((issue.input as Record<string, unknown>)[key] === null) {
    if (/^\d+$/.test(key)) return "If it ends a number, use a decimal point and not a comma.";
    if (/^\w+[:=]/.test(key)) return "End each key with a colon and a space.";
  }
  return suggest(key, keysOf(issue));
}

function adviseOnValue(issue: z.core.$ZodRawIssue): string {
  if (typeof issue.input === "string" && /^[-+]?\d+,\d+$/.test(issue.input)) return " Use a decimal point.";
  const isQuoted = typeof issue.input === "string" && /^([-+]?[\d.]+|true|false)$/.test(issue.input);
  if (isQuoted && /^(number|int|boolean)$/.test(String(issue.expected))) return " Remove the quotes.";
  const keys = keysOf(issue);
  return keys.length > 0 ? ` The keys are ${keys.join(", ")}.` : "";
}

function describeValue(value: unknown): string {
  if (value === null || value === undefined) return "nothing";
  if (typeof value === "object") return Array.isArray(value) ? KINDS.array : KINDS.object;
  return typeof value === "string" ? JSON.stringify(value.slice(0, 60)) : String(value);
}
