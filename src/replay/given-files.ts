import { readGrid } from "../costmap/read-grid.js";
import type { OccupancyGrid } from "../costmap/types.js";
import { readMapFile } from "../maps/load-map.js";
import type { Mission } from "../mission/mission.js";
import { readMission } from "../mission/read-mission.js";
import { isPath, type ReplayOptions } from "./options.js";

/** What a replay takes from beside its recording. */
export interface GivenFiles {
  readonly grid?: OccupancyGrid;
  readonly mission?: Mission;
  /** All that was read, which an output must not replace. */
  readonly files: readonly string[];
}

export async function readGivenFiles(
  { map, parameters }: ReplayOptions,
  onWarning: (text: string) => void,
): Promise<GivenFiles> {
  const { grid, files } = isPath(map) ? await readMapFile(map, { onWarning }) : { grid: map, files: [] };
  // The node would only warn of a bad grid, and go on without it.
  if (grid) readGrid(grid, "map");
  const missionFile = parameters?.mission_file;
  if (!missionFile) return { grid, files };
  return { grid, mission: readMission(missionFile), files: [...files, missionFile] };
}
