import { shellQuote } from "../cli/output.js";
import { INSCRIBED_COST } from "../costmap/costs.js";
import type { Point } from "../costmap/types.js";
import type { Recording } from "../recordings/types.js";
import type { Replanner } from "../replanner/replanner.js";
import type { ReplayOptions } from "./options.js";
import { runReplay } from "./run.js";
import { chooseSetup, MissingInputs, type Setup } from "./setup.js";
import { rounded } from "./words.js";

export interface Suggestion {
  /** Quoted for a shell. It has been tried as far as its first path. */
  readonly command?: string;
  /** With no command: what the recording lacks, and the option that supplies it. */
  readonly missing: readonly string[];
  readonly notes: readonly string[];
}

/** The `replay` command that works on a recording with nothing but the recording, or why there is none. */
export async function suggestReplay(recording: Recording, path: string): Promise<Suggestion> {
  const first = await tryOptions(recording, {});
  if (!(first instanceof MissingInputs)) return suggestion(path, {}, first);
  const needs = [...first.missing.keys()];
  const lacksOnly = (...suppliable: string[]): boolean => needs.every((need) => suppliable.includes(need));
  if (lacksOnly("goal")) return suggestion(path, { goal: "end" }, await tryOptions(recording, { goal: "end" }));
  if (!lacksOnly("goal", "pose")) return suggestion(path, {}, first);

  // Any start and goal will bring the map to the node, and the map shows where good ones are.
  const origin = { x: 0, y: 0 };
  const probe = await tryOptions(recording, { start: origin, goal: origin });
  const ends =
    probe instanceof MissingInputs || !probe.replanner?.costmap.hasMap ? undefined : farApart(probe.replanner);
  if (!ends) return suggestion(path, {}, first);
  const options = needs.includes("goal") ? ends : { start: ends.start };
  return suggestion(path, options, await tryOptions(recording, options));
}

interface Trial {
  readonly setup: Setup;
  readonly failure?: string;
  readonly replanner?: Replanner;
}

async function tryOptions(recording: Recording, options: ReplayOptions): Promise<Trial | MissingInputs> {
  try {
    const setup = await chooseSetup(recording, options);
    let replanner: Replanner | undefined;
    const { summary } = await runReplay(
      recording,
      setup,
      { files: [] },
      {
        stopAtFirstPath: true,
        onWarning() {},
        onReplan(_, event) {
          replanner = event.replanner;
        },
      },
    );
    return { setup, replanner, failure: summary.checks.find(({ failure }) => failure)?.failure?.text };
  } catch (error) {
    if (error instanceof MissingInputs) return error;
    throw error;
  }
}

function suggestion(path: string, { start, goal }: ReplayOptions, trial: Trial | MissingInputs): Suggestion {
  if (trial instanceof MissingInputs) return { missing: [...trial.missing.values()], notes: [] };
  const { notes } = trial.setup;
  const flag = (name: string, value?: Point | "end"): string[] =>
    value === undefined ? [] : [name, value === "end" ? value : `${value.x},${value.y}`];
  const flags = [...flag("--start", start), ...flag("--goal", goal)];
  if (trial.failure !== undefined) {
    return {
      missing: [
        `A trial${flags.length > 0 ? ` with ${flags.join(" ")}` : ""} failed. ${trial.failure} Pass another --goal X,Y.`,
      ],
      notes,
    };
  }
  const words = ["wayfront", "replay", path.startsWith("-") ? `./${path}` : path, ...flags];
  return { command: words.map(shellQuote).join(" "), missing: [], notes };
}

/** The cheapest cell nearest the map's middle, and the cell that is dearest to reach from it. */
function farApart(replanner: Replanner): { start: Point; goal: Point } | undefined {
  const { costmap, route } = replanner;
  costmap.update();
  const { geometry, costs } = costmap;
  if (!geometry) return undefined;
  const { width, height } = geometry;
  const least = costs.reduce((a, b) => Math.min(a, b));
  if (least >= INSCRIBED_COST) return undefined;
  const best = (scoreOf: (cell: number) => number): Point => {
    let [bestCell, bestScore] = [0, -Infinity];
    for (let cell = 0; cell < costs.length; cell++) {
      const score = costs[cell] === least ? scoreOf(cell) : -Infinity;
      if (score > bestScore && score < Infinity) [bestCell, bestScore] = [cell, score];
    }
    const { x, y } = geometry.centreOf(bestCell);
    return { x: Number(rounded(x, 3)), y: Number(rounded(y, 3)) };
  };
  const goal = best((cell) => -Math.hypot((cell % width) - width / 2, cell / width - height / 2));
  route.setGoal(goal);
  route.settleField();
  const field = route.sampleField({ strideCells: 1 });
  return { start: field ? best((cell) => field.costsMetres[cell]) : goal, goal };
}
