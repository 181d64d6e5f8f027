import { InputError, messageOf } from "../common/input-error.js";
import { LIMITS } from "../common/limits.js";
import { describeBytes } from "./file-errors.js";

/** A YAML syntax tree can take 500 times the memory of its text, so anything larger must be JSON. */
export const MAX_YAML_BYTES = 4 * 2 ** 20;

export function parseLargeJson(text: string, name: string): unknown {
  if (isTooDeep(text)) {
    throw new InputError(`${name}: Values are nested deeper than the limit of ${LIMITS.nestingDepth}. Flatten them.`);
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = /^\s*[[{]/.test(text) ? `, and is not valid JSON (${messageOf(error)})` : "";
    const limit = describeBytes(MAX_YAML_BYTES);
    throw new InputError(`${name} is over the limit of ${limit} for YAML${cause}. Shorten it, or save it as JSON.`);
  }
}

function isTooDeep(json: string): boolean {
  let [depth, inString] = [0, false];
  for (let index = 0; index < json.length && depth <= LIMITS.nestingDepth; index++) {
    const character = json[index];
    if (character === "\\") index++;
    else if (character === '"') inString = !inString;
    else if (!inString && (character === "[" || character === "{")) depth++;
    else if (!inString && (character === "]" || character === "}")) depth--;
  }
  return depth > LIMITS.nestingDepth;
}
