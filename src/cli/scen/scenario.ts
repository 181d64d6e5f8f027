import { InputError } from "../../common/input-error.js";
import type { XY } from "../../search/distances.js";

/** One line of a Moving AI scenario. Cells count from the top left. */
export interface ScenarioProblem {
  readonly line: number;
  readonly mapName: string;
  readonly width: number;
  readonly height: number;
  readonly start: XY;
  readonly goal: XY;
  readonly length: number;
  /** How far the true length may be from the printed one. */
  readonly lengthError: number;
}

const COLUMNS = "bucket, map, width, height, start x, start y, goal x, goal y, length";

export function parseScenario(text: string, name: string): ScenarioProblem[] {
  const rows = text
    .split("\n")
    .map((row, index) => ({ line: index + 1, fields: row.trim().split(/\s+/) }))
    .filter(({ fields: [first] }) => first !== "" && !first.startsWith("#") && first.toLowerCase() !== "version");
  if (rows.length === 0) throw new InputError(`${name} has no problems. Each line needs: ${COLUMNS}.`);
  // Most sets print six significant digits or more. The oldest print two decimals.
  const isRoundedToHundredths = rows.every(({ fields }) => /\.\d\d$/.test(fields[fields.length - 1]));

  return rows.map(({ line, fields }) => {
    const refuse = (message: string): never => {
      throw new InputError(`${name}:${line}: ${message}`);
    };
    if (fields.length < 9) refuse(`This line has ${fields.length} of the 9 columns. Give: ${COLUMNS}.`);
    // Counted from the end, because the map's name may have spaces in it.
    const cells = fields.slice(-7, -1);
    const lengthText = fields[fields.length - 1];
    const stray = [fields[0], ...cells].find((field) => !/^\d{1,9}(\.0*)?$/.test(field));
    if (stray !== undefined) refuse(`"${stray.slice(0, 40)}" is not a whole number, 0 or more. Give: ${COLUMNS}.`);
    if (!/^\d+(\.\d*)?(e[-+]?\d+)?$/i.test(lengthText) || Number(lengthText) === Infinity) {
      refuse(`"${lengthText.slice(0, 40)}" is not a length. Give a number with a decimal point, such as 3.41421.`);
    }
    const [width, height, startX, startY, goalX, goalY] = cells.map(Number);
    if (Math.max(startX, goalX) >= width || Math.max(startY, goalY) >= height) {
      refuse(`The start or the goal is outside the ${width} × ${height} map. Cells count from 0.`);
    }
    return {
      line,
      mapName: fields.slice(1, -7).join(" "),
      width,
      height,
      start: { x: startX, y: startY },
      goal: { x: goalX, y: goalY },
      length: Number(lengthText),
      lengthError: 1e-5 * Number(lengthText) + (isRoundedToHundredths ? 0.005 : 0),
    };
  });
}
