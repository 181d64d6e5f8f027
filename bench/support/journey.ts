import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type GridPatch, type LaserScan, loadMap, type OccupancyGrid, type Point } from "wayfront";

export type JourneyKind = "near" | "anywhere";

/** A robot crosses a map while boxes appear and vanish. The poses are fixed, so every planner does the same work. */
export interface Journey {
  readonly name: string;
  readonly kind: JourneyKind;
  readonly map: OccupancyGrid;
  readonly goal: Point;
  /** The first has no patches: it is the first plan. */
  readonly steps: readonly Step[];
}

export interface Step {
  readonly pose: Point;
  readonly patches: readonly GridPatch[];
  /** From a laser at the pose, facing along x. */
  readonly scan?: LaserScan;
}

/** Journeys are played with the defaults but for this. */
export const JOURNEY_PARAMETERS = { allow_unknown: false } as const;

export const DATA_FOLDER = join(import.meta.dirname, "../../../shared/data");

export function boxPatch([x, y, width, height, value]: readonly number[]): GridPatch {
  return { x, y, width, height, data: new Int8Array(width * height).fill(value) };
}

/** The journeys over real maps, or none where their folder is absent. */
export async function recordedJourneys(): Promise<Journey[]> {
  const folder = join(DATA_FOLDER, "journeys");
  const files = existsSync(folder) ? readdirSync(folder).filter((file) => file.endsWith(".json")) : [];
  const journeys: Journey[] = [];
  for (const file of files.sort().reverse()) {
    const { map, goal, steps } = JSON.parse(readFileSync(join(folder, file), "utf8"));
    journeys.push({
      name: file.slice(0, -".json".length),
      kind: file.endsWith("-near.json") ? "near" : "anywhere",
      map: await loadMap(join(DATA_FOLDER, map), { onWarning() {} }),
      goal: { x: goal[0], y: goal[1] },
      steps: steps.map(({ pose, patches }: { pose: number[]; patches: number[][] }) => ({
        pose: { x: pose[0], y: pose[1] },
        patches: patches.map(boxPatch),
      })),
    });
  }
  return journeys;
}
