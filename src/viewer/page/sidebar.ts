import type { PlanStatus } from "../../replanner/types.js";
import type { Detail } from "../protocol.js";
import type { Facts, Repair, Scene } from "../scene.js";
import { byId, make, setRows, setText } from "./dom.js";
import { formatCount, formatMetres, formatMs } from "./numbers.js";

const STATUS_WORDS: Record<PlanStatus, string> = {
  found: "Path found",
  "no-path": "No way to the goal",
  "goal-occupied": "The goal is blocked",
  "start-occupied": "The robot is boxed in",
  "start-outside-map": "The robot is off the map",
  "goal-outside-map": "The goal is off the map",
  waiting: "Waiting",
  timeout: "Still searching",
  "gave-up": "The search gave up",
};
const PLANNER_NAMES: Record<string, string> = { estar: "E*", "dstar-lite": "D* Lite" };
const AT_GOAL_METRES = 0.3;

export function showHeading(title: string, details: readonly Detail[]): void {
  document.title = `${title} · Wayfront`;
  setText("title", title);
  setRows("details", details);
  byId("about").hidden = details.length === 0;
}

export function showScene({ facts, repairs }: Scene): void {
  showStatus(facts);
  showWork(repairs);
  byId("layer-props").hidden = facts.props.length === 0;
  byId("mission").hidden = facts.missionSteps.length === 0;
  if (byId("steps").textContent === facts.missionSteps.join("")) return;
  byId("steps").replaceChildren(...facts.missionSteps.map((step) => make("li", step)));
}

function showStatus({ status, reason, lengthMetres, costMetres, planner, frameId }: Facts): void {
  const isAtGoal = lengthMetres !== null && lengthMetres < AT_GOAL_METRES;
  setText("status", isAtGoal ? "At the goal" : STATUS_WORDS[status]);
  byId("status").dataset.tone = status === "found" ? "good" : status === "waiting" || status === "timeout" ? "" : "bad";
  setText("reason", reason);
  setRows("route", [
    ["Path length", lengthMetres === null ? "–" : formatMetres(lengthMetres)],
    ["Cost to goal", costMetres === null ? "–" : formatMetres(costMetres)],
    ["Planner", PLANNER_NAMES[planner] ?? "–"],
    ["Frame", frameId || "–"],
  ]);
}

function showWork(repairs: readonly Repair[]): void {
  const repair = repairs.at(-1);
  const fresh = repairs.findLast((each) => each.fresh)?.fresh;
  const longestMs = Math.max(repair?.ms ?? 0, fresh?.ms ?? 0);
  setText("repair-kind", repair?.isFirst ? "First search" : "Repair");
  byId("fresh").hidden = !fresh;
  for (const [name, work] of Object.entries({ repair, fresh })) {
    setText(`${name}-ms`, work ? formatMs(work.ms) : "–");
    setText(`${name}-cells`, work ? `${formatCount(work.expansions)} cells expanded` : "");
    byId(`${name}-bar`).hidden = !fresh;
    byId(`${name}-bar`).style.width = `${(100 * (work?.ms ?? 0)) / longestMs}%`;
  }
}
