import * as z from "zod";
import { manhattanDistance, type XY } from "../distances.js";
import type { Environment } from "./environment.js";

const ENTRY_COSTS: Readonly<Record<string, number>> = { "*": 1, "!": 1, ".": 1, ",": 2, "#": 3, x: Infinity };
const DIRECTIONS = [
  { name: "up", x: 0, y: -1 },
  { name: "down", x: 0, y: 1 },
  { name: "left", x: -1, y: 0 },
  { name: "right", x: 1, y: 0 },
];

function checkRows(rows: string[], context: z.RefinementCtx): void {
  const refuse = (path: number[], message: string): void => context.addIssue({ code: "custom", path, message });
  const ragged = rows.findIndex((row) => row.length !== rows[0].length);
  const stray = rows.findIndex((row) => /[^*!.,#x]/.test(row));
  if (stray >= 0) {
    const character = JSON.stringify(/[^*!.,#x]/u.exec(rows[stray])?.[0]);
    refuse([stray], `${character} is not a cell. Use * (start), ! (goal), x (wall), or . , # (cost 1, 2, 3).`);
  } else if (ragged >= 0) {
    refuse([ragged], `This row has ${rows[ragged].length} cells and the first has ${rows[0].length}. Make them equal.`);
  }
  for (const [mark, meaning] of [
    ["*", "start"],
    ["!", "goal"],
  ]) {
    const count = rows.join("").split(mark).length - 1;
    if (count !== 1) refuse([], `It has ${count} of ${mark}. Mark exactly one ${meaning} with it.`);
  }
}

export const gridSchema = z.strictObject({
  type: z.literal("grid"),
  grid_name: z.coerce.string().default("grid"),
  grid: z.array(z.string()).superRefine(checkRows),
});

const nameOfCell = ({ x, y }: XY): string => `(${x},${y})`;

function cellNamed(name: string): XY {
  const comma = name.indexOf(",");
  return { x: Number(name.slice(1, comma)), y: Number(name.slice(comma + 1, -1)) };
}

/** Cells are named `(x,y)` from the top left, and a move costs what the cell it enters does. */
export function gridEnvironment({ grid_name: name, grid: rows }: z.output<typeof gridSchema>): Environment {
  const costAt = ({ x, y }: XY): number => ENTRY_COSTS[rows[y]?.[x] ?? "x"];
  const find = (mark: string): XY => {
    const y = rows.findIndex((row) => row.includes(mark));
    return { x: rows[y].indexOf(mark), y };
  };
  const neighbours = (node: string): (XY & { name: string })[] => {
    const { x, y } = cellNamed(node);
    return DIRECTIONS.map((step) => ({ name: step.name, x: x + step.x, y: y + step.y }));
  };
  const goal = find("!");
  return {
    name,
    start: nameOfCell(find("*")),
    goal: nameOfCell(goal),
    startCost: ENTRY_COSTS["*"],
    successors: (node) =>
      neighbours(node)
        .filter((cell) => costAt(cell) < Infinity)
        .map(nameOfCell),
    nodeCost: (node) => costAt(cellNamed(node)),
    heuristic: (node) => manhattanDistance(cellNamed(node), goal),
    steps: (path) =>
      path.map((node, i) =>
        i === 0 ? "start" : (neighbours(path[i - 1]).find((cell) => nameOfCell(cell) === node)?.name ?? node),
      ),
    draw(path) {
      const cells = rows.map((row) => [...row]);
      for (const { x, y } of path.map(cellNamed)) cells[y][x] = "●";
      return cells.map((row) => row.join(""));
    },
  };
}
