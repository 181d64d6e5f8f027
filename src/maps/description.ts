import { existsSync } from "node:fs";
import { dirname, isAbsolute, win32 } from "node:path";
import { nearestName, suggest } from "../common/suggest.js";
import { isDecimal } from "../files/decimal.js";
import { pathOf } from "../files/path.js";
import type { Warn } from "../files/warnings.js";
import { readYaml, type YamlFile, type YamlPath } from "../files/yaml.js";
import type { Pose } from "../geometry/types.js";

const MAP_MODES = ["trinary", "scale", "raw"] as const;
type MapMode = (typeof MAP_MODES)[number];

/** What a map_server YAML file says. */
export interface MapDescription {
  readonly imagePath: string;
  readonly metresPerCell: number;
  readonly origin: Pose;
  readonly mode: MapMode;
  readonly negate: boolean;
  readonly freeThreshold: number;
  readonly occupiedThreshold: number;
}

/** The required keys, each with a usual value. */
const EXAMPLES = {
  image: "map.pgm",
  resolution: "0.05",
  origin: "[-10.0, -10.0, 0.0]",
  negate: "0",
  occupied_thresh: "0.65",
  free_thresh: "0.196",
} as const;
type Key = keyof typeof EXAMPLES;
type Values = Readonly<Record<string, unknown>>;

export function readDescription(path: string, warn: Warn): MapDescription {
  // map_server types a value by its key, so quoted numbers and an image called 2024 are both fine.
  const file = readYaml(path, { typeScalar: String });
  const values = requireKeys(file, warn);
  const threshold = (key: Key): number => {
    const value = numberAt(file, [key], values[key]);
    if (value < 0 || value > 1) throw refusal(file, key, "a fraction from 0 to 1");
    return value;
  };
  const metresPerCell = numberAt(file, ["resolution"], values.resolution);
  if (metresPerCell <= 0) throw refusal(file, "resolution", "a positive number of metres for each pixel");
  const [freeThreshold, occupiedThreshold] = [threshold("free_thresh"), threshold("occupied_thresh")];
  const mode = readMode(file, values);
  if (freeThreshold > occupiedThreshold && mode !== "raw") {
    warn(`${path}: free_thresh is above occupied_thresh, so pixels between them count as occupied. Are they swapped?`);
  }
  return {
    metresPerCell,
    origin: readOrigin(file, values, warn),
    mode,
    negate: readNegate(file, values),
    freeThreshold,
    occupiedThreshold,
    imagePath: findImage(file, values, warn),
  };
}

const refusal = (file: YamlFile, key: Key, wanted: string) =>
  file.errorAt([key], `${key} must be ${wanted}, as in "${key}: ${EXAMPLES[key]}".`);

function requireKeys(file: YamlFile, warn: Warn): Values {
  const values = (typeof file.value === "object" ? (file.value ?? {}) : {}) as Values;
  const required = Object.keys(EXAMPLES) as Key[];
  const spare = Object.keys(values).filter((key) => !Object.hasOwn(EXAMPLES, key));
  if (!required.some((key) => key in values)) {
    throw file.errorAt(
      [],
      `This is not a map: it has none of the keys ${required.join(", ")}. Name a map's YAML file.`,
    );
  }
  const misspellingOf = (key: string) => spare.find((other) => nearestName(other, [...required, "mode"]) === key);
  const missing = required.find((key) => !(key in values));
  if (missing !== undefined) {
    const typo = misspellingOf(missing);
    if (typo !== undefined) throw file.errorAt([typo], `Unknown key "${typo}". Did you mean "${missing}"?`);
    throw file.errorAt([], `The key ${missing} is missing. Add a line such as "${missing}: ${EXAMPLES[missing]}".`);
  }
  const modeTypo = "mode" in values ? undefined : misspellingOf("mode");
  if (modeTypo) warn(file.errorAt([modeTypo], `The key "${modeTypo}" is ignored. Did you mean "mode"?`).message);
  return values;
}

function numberAt(file: YamlFile, path: YamlPath, value: unknown): number {
  const text = String(value).trim();
  if (isDecimal(text)) return Number(text);
  throw refusal(file, path[0] as Key, /\d,\d/.test(text) ? "written with a decimal point, not a comma" : "numeric");
}

function readOrigin(file: YamlFile, { origin }: Values, warn: Warn): Pose {
  if (!Array.isArray(origin) || origin.length !== 3) {
    throw refusal(file, "origin", "three numbers, x, y and yaw, with decimal points and not commas");
  }
  // map_saver writes this for a grid whose quaternion was left all zero.
  const lacksYaw = /^[-+]?\.?nan$/i.test(String(origin[2]));
  if (lacksYaw) warn(file.errorAt(["origin"], "The origin's yaw is not a number, and is taken as 0.").message);
  const [x, y, yaw] = origin.map((value, axis) => (axis === 2 && lacksYaw ? 0 : numberAt(file, ["origin"], value)));
  return { x, y, yaw };
}

function readMode(file: YamlFile, values: Values): MapMode {
  const text = String(values.mode ?? "trinary");
  const mode = MAP_MODES.find((name) => name === text.trim().toLowerCase());
  if (mode === undefined) throw file.errorAt(["mode"], `Unknown mode "${text}". ${suggest(text, MAP_MODES)}`);
  return mode;
}

function readNegate(file: YamlFile, values: Values): boolean {
  const text = String(values.negate).trim();
  if (/^(false|no?|off|[-+]?0+(\.0*)?)$/i.test(text)) return false;
  if (/^(true|y(es)?|on|[-+]?\d+(\.0*)?)$/i.test(text)) return true;
  throw refusal(file, "negate", "0, 1, true or false");
}

function findImage(file: YamlFile, { image }: Values, warn: Warn): string {
  if (typeof image !== "string" || image.trim() === "") throw refusal(file, "image", "the name of an image file");
  const folder = dirname(file.name);
  // Not `join`, which would resolve `..` wrongly in a folder that is a link.
  const beside = (name: string): string => (isAbsolute(name) || folder === "." ? name : `${folder}/${name}`);
  // macOS and Linux may store the same accented name in different normal forms.
  const find = (path: string): string | undefined =>
    [path, path.normalize("NFC"), path.normalize("NFD")].flatMap((name) => [name, `${name}.gz`]).find(existsSync);
  const named = find(beside(pathOf(image))) ?? find(beside(image.replaceAll("\\", "/")));
  if (named !== undefined) return named;
  const local = find(beside(win32.basename(image)));
  if (local === undefined) {
    throw file.errorAt(["image"], `The image ${image} does not exist. Put it beside this file, or correct the name.`);
  }
  warn(`${file.name}: the image ${image} is not on this computer. Using ${local} instead.`);
  return local;
}
