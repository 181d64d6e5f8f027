import { writeAtomically } from "../../files/output.js";
import type { Demo } from "../../sim/demo.js";
import { middleOf } from "../../sim/scenario.js";
import { costRows, describeTrip, summarise } from "../../sim/summary.js";
import type { Report } from "../../viewer/report.js";
import { alignColumns, printJson, printLines } from "../output.js";
import { drawPicture, type Mark } from "../picture.js";
import type { DemoCommandOptions } from "./options.js";

function picture({ replanner, scenario, simulator, tally, trail, latest }: Demo): Buffer {
  const marks: Mark[] = scenario.mission?.places.map(({ x, y, name }) => ({ x, y, label: name })) ?? [
    { ...scenario.start, label: "start" },
  ];
  if (scenario.door) marks.push({ ...middleOf(scenario.door.box), label: "door" });
  if (latest?.goal) marks.push({ ...latest.goal, kind: "goal" });
  if (!simulator.arrived) marks.push({ ...simulator.pose, kind: "robot" });
  return drawPicture({
    costmap: replanner.costmap,
    route: replanner.route,
    paths: [...tally.abandonedPaths.map((points) => ({ points, style: "earlier" as const })), { points: trail }],
    parameters: replanner.parameters,
    marks,
    caption: "White: the way driven. Amber: routes given up.",
  });
}

/** Writes the picture and the report, and prints the summary. True if the robot got there and hit nothing. */
export function deliverResults(demo: Demo, report: Report, options: DemoCommandOptions): boolean {
  const summary = summarise(demo);
  report.addDetails([["Result", describeTrip(summary)]]);
  writeAtomically(options.report, report.html());
  writeAtomically(options.image, picture(demo));
  if (options.json) printJson({ ...summary, image: options.image, report: options.report });
  else {
    const { first_searches, repairs, fresh_searches } = summary;
    const times = (key: "mean_ms" | "mean_expansions") => (fresh_searches[key] / repairs[key]).toFixed(1);
    const comparison = [
      `A fresh search expanded ${times("mean_expansions")} times as many cells as a repair, and took ${times("mean_ms")} times as long.`,
      "Only the repair's time includes putting the scan into the costmap.",
    ];
    printLines([
      describeTrip(summary),
      ...(first_searches.count > 0 ? ["", ...alignColumns(costRows(summary), [1, 2, 3, 4, 5])] : []),
      ...(repairs.count > 0 ? ["", ...comparison] : []),
      "",
      `Picture: ${options.image}`,
      `Report:  ${options.report} (open it in a browser to play the run)`,
    ]);
  }
  return summary.arrived && summary.collisions === 0;
}
