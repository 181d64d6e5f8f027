import { InputError } from "../../common/input-error.js";
import { suggest } from "../../common/suggest.js";
import { ALGORITHMS, type Settings } from "./algorithms.js";

interface Range {
  holds(value: number): boolean;
  readonly wording: string;
}

const wholeFrom = (least: number): Range => ({
  holds: (value) => Number.isSafeInteger(value) && value >= least,
  wording: `a whole number, ${least} or more`,
});

const RANGES: Readonly<Record<string, Range>> = {
  max_iterations: wholeFrom(0),
  depth_limit: wholeFrom(0),
  initial_depth: wholeFrom(0),
  max_depth: wholeFrom(-1),
  seed: wholeFrom(0),
  restarts: wholeFrom(0),
  width: wholeFrom(1),
  temperature: { holds: (value) => value > 0 && value < Infinity, wording: "a number above 0" },
  cooling: { holds: (value) => value > 0 && value <= 1, wording: "a number above 0, up to 1" },
};

/** Reads lists such as `k=v,k=v`, for the algorithms that will run. */
export function parseSettings(lists: readonly string[], algorithms: readonly string[]): Settings {
  const known = [...new Set(["max_iterations", ...algorithms.flatMap((key) => ALGORITHMS[key].settings)])];
  const pairs = lists.flatMap((list) => list.split(",")).filter((pair) => pair.trim() !== "");
  return Object.fromEntries(
    pairs.map((pair) => {
      const [name, text, extra] = pair.split("=").map((part) => part.trim());
      if (!text || extra !== undefined)
        throw new InputError(`--params cannot have "${pair}". Give NAME=VALUE,NAME=VALUE.`);
      if (!known.includes(name)) throw new InputError(`--params cannot have "${name}" here. ${suggest(name, known)}`);
      if (!RANGES[name].holds(Number(text))) {
        throw new InputError(`--params cannot have ${name}=${text}. Give ${RANGES[name].wording}.`);
      }
      return [name, Number(text)];
    }),
  );
}
