import type { InputError } from "../common/input-error.js";
import type { Warn } from "../files/warnings.js";
import { readYaml, type YamlFile } from "../files/yaml.js";
import type { Mission } from "./mission.js";
import { missionSchema } from "./schema.js";
import { factsSetBy, intendedFact } from "./unmet-goal.js";

export interface MissionFile {
  readonly mission: Mission;
  /** An error with the file and line of a key, for a fault that only a map shows. */
  errorAt(path: readonly string[], message: string): InputError;
}

/** Throws an `InputError` that names the file, the line and the remedy. */
export function readMissionFile(path: string, warn?: Warn): MissionFile {
  const file = readYaml(path);
  const mission = file.check(missionSchema);
  if (warn) warnOfMisspeltFacts(file, mission, warn);
  return { mission, errorAt: (key, message) => file.errorAt(key, message) };
}

export function readMission(path: string, warn?: Warn): Mission {
  return readMissionFile(path, warn).mission;
}

/** One may leave a plan that is only worse, or unsafe. It is no error, since a live node may be told the fact later. */
function warnOfMisspeltFacts(file: YamlFile, mission: Mission, warn: Warn): void {
  const known = factsSetBy(mission);
  const seen = new Set<string>();
  const lists = [
    { path: ["goal"], rules: mission.goal },
    ...mission.actions.map(({ requires }, index) => ({ path: ["actions", index, "requires"], rules: requires })),
  ];
  for (const { path, rules } of lists) {
    for (const { fact } of rules) {
      const intended = seen.has(fact) ? undefined : intendedFact(fact, known);
      seen.add(fact);
      if (intended) warn(file.errorAt(path, `Nothing sets the fact "${fact}". Did you mean "${intended}"?`).message);
    }
  }
}
