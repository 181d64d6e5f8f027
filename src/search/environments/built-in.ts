import { InputError } from "../../common/input-error.js";
import { suggest } from "../../common/suggest.js";
import { createEnvironment, type EnvironmentDefinition } from "./definition.js";
import type { Environment } from "./environment.js";

// These are the three sample worlds of go-search (MIT), so that results can be compared with it.
const MAZE = [
  "*...x........xxxxxxxxxxxxx....",
  ".xx....xx.xx.xxxxxxx.....x.xx.",
  ".x..xx....xx.xxx.xxx...x...xx.",
  "..xxx.x.xx.x.x.....xxx..xxxx..",
  ".xx.....xx.x.xx.xx...xx.xxxx.x",
  "..x.xxxxxx......xxxx....xxxx..",
  "x.x..xx..x.xxxx...xxxxxx...xx.",
  "...x.xxx...xxxxxx..xx....x.xx.",
  "xx...xxxxxxxxxxxxx.xxx.xx..xx.",
  "xxxxxxxxxxxxxxxxxx.....xx...x!",
];

const CORNERS = ["*".padEnd(30, "."), ...Array<string>(8).fill(".".repeat(30)), "!".padStart(30, ".")];

/** Part of the road map of Romania in Russell and Norvig's textbook, with straight-line distances to Bucharest. */
const CITIES = {
  arad: { heuristic: 366, children: { zerind: 75, timisoara: 118, sibiu: 140 } },
  bucharest: { heuristic: 0, children: { fagaras: 211, pitesti: 101 } },
  craiova: { heuristic: 160, children: { drobeta: 120, "rimnicu vilcea": 146, pitesti: 138 } },
  drobeta: { heuristic: 242, children: { mehadia: 75, craiova: 120 } },
  fagaras: { heuristic: 176, children: { sibiu: 99, bucharest: 211 } },
  lugoj: { heuristic: 244, children: { timisoara: 111, mehadia: 70 } },
  mehadia: { heuristic: 241, children: { lugoj: 70, drobeta: 75 } },
  oradea: { heuristic: 380, children: { zerind: 71, sibiu: 151 } },
  pitesti: { heuristic: 100, children: { craiova: 138, "rimnicu vilcea": 97, bucharest: 101 } },
  "rimnicu vilcea": { heuristic: 193, children: { craiova: 146, sibiu: 80, pitesti: 97 } },
  sibiu: { heuristic: 253, children: { arad: 140, oradea: 151, fagaras: 99, "rimnicu vilcea": 80 } },
  timisoara: { heuristic: 329, children: { arad: 118, lugoj: 111 } },
  zerind: { heuristic: 374, children: { arad: 75, oradea: 71 } },
};

const DEFINITIONS: Readonly<Record<string, EnvironmentDefinition>> = {
  maze: { type: "grid", grid_name: "maze", grid: MAZE },
  corners: { type: "grid", grid_name: "corners", grid: CORNERS },
  bucharest: {
    type: "state",
    environment_name: "bucharest",
    start_node: "arad",
    goal_node: "bucharest",
    states: CITIES,
  },
};

/** "maze", "corners" or "bucharest". */
export function builtInEnvironment(name: string): Environment {
  if (Object.hasOwn(DEFINITIONS, name)) return createEnvironment(DEFINITIONS[name]);
  throw new InputError(`Unknown environment "${name}". ${suggest(name, Object.keys(DEFINITIONS))}`);
}
