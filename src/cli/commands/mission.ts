import { type Command, InvalidArgumentError } from "commander";
import { type Mission, nameStep } from "../../mission/mission.js";
import type { MissionPlan } from "../../mission/mission-planner.js";
import type { MissionOptions } from "../mission/plan-mission.js";
import { addJsonOption, addParameterOptions, parseNumber, parsePose } from "../options.js";
import { alignColumns, printJson, printLines } from "../output.js";

const EXAMPLES = `
Examples:
  wayfront mission deliver.yaml --map depot.yaml
  wayfront mission deliver.yaml --map depot.yaml --start 2,7 --image mission.png
  wayfront mission deliver.yaml --map depot.yaml -p robot_radius=0.4 --json

Exit status: 0 with a plan; 1 with none; 2 for bad input.`;

function parseBudget(text: string): number {
  const steps = parseNumber(text);
  if (steps < 1) throw new InvalidArgumentError("Give a number of steps, 1 or more.");
  return steps;
}

export function define(command: Command): void {
  command
    .argument("<file>", "a mission, in YAML")
    .requiredOption("--map <map>", "a map_server YAML file or a Moving AI map")
    .option("--start <x,y>", "where the robot is, in place of the mission's start.at", parsePose)
    .option("--keepout <map>", "a keepout mask, in the same format as the map")
    .option("--budget <steps>", "how many steps the search may try (2 million by default)", parseBudget)
    .option("--image <file.png>", "draw the places and the route between them");
  addJsonOption(addParameterOptions(command)).addHelpText("after", EXAMPLES).action(run);
}

async function run(path: string, options: MissionOptions & { readonly json?: boolean }): Promise<void> {
  const { planMission } = await import("../mission/plan-mission.js");
  const { mission, plan } = await planMission(path, options);
  const { status, reason, cost } = plan;
  if (status !== "found") process.exitCode = 1;
  if (options.json) printJson({ status, reason, cost, steps: detailSteps(mission, plan) });
  else if (status !== "found") printLines([`No plan. ${reason}`]);
  else printLines(plan.steps.length === 0 ? ["The goal holds already."] : tabulate(mission, plan));
}

function detailSteps(mission: Mission, { steps }: MissionPlan) {
  return steps.map((step) => ({
    ...nameStep(mission, step),
    travel: step.travelCost,
    cost: step.travelCost + mission.actions[step.action].cost,
    levels: Object.fromEntries([...mission.drains.keys()].map((fact) => [fact, step.facts.get(fact) ?? 0])),
  }));
}

function tabulate(mission: Mission, plan: MissionPlan): string[] {
  const drained = [...mission.drains.keys()];
  const header = ["step", "action", "place", "travel", "cost", ...drained];
  const rows = detailSteps(mission, plan).map(({ action, place, travel, cost, levels }, index) => [
    String(index + 1),
    action,
    place ?? "anywhere",
    travel.toFixed(2),
    cost.toFixed(2),
    ...drained.map((fact) => levels[fact].toFixed(1)),
  ]);
  const numeric = [...header.keys()].slice(3);
  return [...alignColumns([header, ...rows], numeric), `Total cost: ${plan.cost.toFixed(2)} m of free floor`];
}
