import { shellQuote } from "../common/shell-quote.js";
import { rounded } from "../common/words.js";
import { INSCRIBED_COST } from "../costmap/costs.js";
import type { Point } from "../geometry/types.js";
import type { Recording } from "../recordings/types.js";
import type { Replanner } from "../replanner/replanner.js";
import { NOTHING_GIVEN } from "./given-files.js";
import { MissingInputs, type Need } from "./missing.js";
import type { FixedTransform, ReplayOptions } from "./options.js";
import { runReplay } from "./run.js";
import { chooseSetup, type Setup } from "./setup.js";
import { candidatesFor } from "./topic-kinds.js";

interface Suggestion {
  /** Quoted for a shell. It has been tried as far as its first path. */
  readonly command?: string;
  /** What the recording lacks, and the option that supplies it. */
  readonly missing: readonly string[];
  readonly notes: readonly string[];
}

/** The `replay` command that works on a recording with nothing but the recording, or why there is none. */
export async function suggestReplay(recording: Recording, path: string): Promise<Suggestion> {
  const attempt = (options: ReplayOptions): Promise<Trial> => tryOptions(recording, path, options);
  // Most recordings hold no goal, and each attempt is a pass over the file.
  const hasGoals = (["goal", "plan"] as const).some(
    (kind) => candidatesFor(kind, recording.topics, {}).topics.length > 0,
  );
  const goal = hasGoals ? undefined : "end";
  const first = await attempt({ goal });
  if (first.mounts.length > 0) {
    const { suggestion } = await attempt({ goal, transforms: first.mounts });
    const guesses = first.mounts.map(
      ({ parent, child }) =>
        `The robot is ${parent}, and the recording does not say where ${child} is on it. In the command, replace the 0,0,0 with its X,Y,YAW.`,
    );
    if (suggestion.command !== undefined)
      return { ...suggestion, missing: first.suggestion.missing, notes: [...suggestion.notes, ...guesses] };
  }
  if (first.suggestion.command !== undefined || first.needs.some((need) => need !== "goal" && need !== "pose"))
    return first.suggestion;

  // Any start and goal will bring the map to the node, and the map shows where good ones are.
  const origin = { x: 0, y: 0 };
  const { replanner } = first.replanner ? first : await attempt({ start: origin, goal: origin });
  const ends = replanner?.costmap.hasMap ? farApart(replanner) : undefined;
  const { suggestion } = ends ? await attempt(ends) : first;
  return suggestion.command === undefined ? first.suggestion : suggestion;
}

interface Trial {
  readonly suggestion: Suggestion;
  readonly needs: readonly Need[];
  readonly mounts: readonly FixedTransform[];
  readonly replanner?: Replanner;
}

async function tryOptions(recording: Recording, path: string, options: ReplayOptions): Promise<Trial> {
  let setup: Setup;
  try {
    setup = await chooseSetup(recording, options);
  } catch (error) {
    if (!(error instanceof MissingInputs)) throw error;
    const { missing } = error;
    return {
      suggestion: { missing: missing.map(({ text }) => text), notes: [] },
      needs: missing.map(({ need }) => need),
      mounts: [...new Map(missing.flatMap(({ mount }) => (mount ? [[mount.child, mount]] : []))).values()],
    };
  }
  const { summary, replanner } = await runReplay(recording, setup, NOTHING_GIVEN, {
    stopAtFirstPath: true,
    onWarning() {},
  });
  const flag = (name: string, value?: Point | "end"): string[] =>
    value === undefined ? [] : [name, value === "end" ? value : `${value.x},${value.y}`];
  const words = [
    "wayfront",
    "replay",
    path.replace(/^-/, "./-"),
    ...flag("--start", options.start),
    ...flag("--goal", options.goal),
    ...(options.transforms ?? []).flatMap(({ parent, child }) => ["--transform", `${parent},${child},0,0,0`]),
  ];
  const command = words.map(shellQuote).join(" ");
  const failure = summary.checks.find((check) => check.failure)?.failure;
  const missing = failure ? [`A trial of \`${command}\` failed. ${failure.text}`] : [];
  return {
    suggestion: { command: failure ? undefined : command, missing, notes: setup.notes },
    needs: [],
    mounts: [],
    replanner,
  };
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
