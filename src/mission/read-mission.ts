import type { InputError } from "../common/input-error.js";
import { readYaml } from "../files/yaml.js";
import type { Mission } from "./mission.js";
import { missionSchema } from "./schema.js";

export interface MissionFile {
  readonly mission: Mission;
  /** An error with the file and line of a key, for a fault that only a map shows. */
  errorAt(path: readonly string[], message: string): InputError;
}

/** Throws an `InputError` that names the file, the line and the remedy. */
export function readMissionFile(path: string): MissionFile {
  const file = readYaml(path);
  return { mission: file.check(missionSchema), errorAt: (key, message) => file.errorAt(key, message) };
}

export function readMission(path: string): Mission {
  return readMissionFile(path).mission;
}
