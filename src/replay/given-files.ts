import { InputError } from "../common/input-error.js";
import { readGrid } from "../costmap/read-grid.js";
import type { OccupancyGrid } from "../costmap/types.js";
import { pathOf } from "../files/path.js";
import { readMapFile } from "../maps/load-map.js";
import type { Mission } from "../mission/mission.js";
import { readMission } from "../mission/read-mission.js";
import type { ParameterSource } from "../parameters/ros-arguments.js";
import type { Configuration } from "./configuration.js";
import { readConfiguration } from "./configuration.js";
import type { ReplayOptions } from "./options.js";
import { isPath } from "./options.js";

/** What a replay takes from beside its recording. */
export interface GivenFiles extends Configuration {
  readonly grid?: OccupancyGrid;
  /** The file that the grid came from. */
  readonly mapPath?: string;
  readonly mission?: Mission;
  /** All that was read, which an output must not replace. */
  readonly files: readonly string[];
}

export const NOTHING_GIVEN: GivenFiles = { parameters: {}, notes: [], files: [] };

/** `sources` are a command's parameter files and values, in their order. */
export async function readGivenFiles(
  options: ReplayOptions,
  sources: readonly ParameterSource[],
  onWarning: (text: string) => void,
): Promise<GivenFiles> {
  const { parameterFile } = options;
  const all =
    parameterFile === undefined ? sources : [{ kind: "file", path: pathOf(parameterFile) } as const, ...sources];
  const configuration = readConfiguration(all, options, onWarning);
  const { map_file, mission_file } = configuration.parameters;
  if (mission_file && options.goal)
    throw new InputError("A mission sets its own goals. Leave out --goal or mission_file.");
  const map = options.map ?? ((options.topics?.map === undefined && map_file) || undefined);
  const { grid, files } = isPath(map) ? await readMapFile(map, { onWarning }) : { grid: map, files: [] };
  // The node would only warn of a bad grid, and go on without it.
  if (grid) readGrid(grid, "map");
  const parameterFiles = all.flatMap((source) => (source.kind === "file" ? [source.path] : []));
  return {
    ...configuration,
    grid,
    mapPath: isPath(map) ? String(map) : undefined,
    mission: mission_file ? readMission(mission_file, onWarning) : undefined,
    files: [...files, ...parameterFiles, ...(mission_file ? [mission_file] : [])],
  };
}
