import { rounded } from "../../common/words.js";
import type { Costmap } from "../../costmap/costmap.js";
import type { Point } from "../../geometry/types.js";
import { legsOf } from "../../mission/facts.js";
import { type Mission, ROBOT } from "../../mission/mission.js";
import type { MissionPlan } from "../../mission/mission-planner.js";
import type { Parameters } from "../../parameters/schema.js";
import { RoutePlanner } from "../../replanner/route-planner.js";
import { drawPicture, type Mark } from "../picture.js";

interface Scene {
  readonly mission: Mission;
  readonly plan: MissionPlan;
  readonly robot: Point;
  readonly costmap: Costmap;
  readonly parameters: Parameters;
}

/** A PNG of each leg's path, with each place labelled by the steps done there. */
export function drawMission({ mission, plan, robot, costmap, parameters }: Scene): Buffer {
  const route = new RoutePlanner(costmap, { ...parameters, switch_margin: 0 });
  const paths = legsOf(plan.steps).map(([from, to]) => {
    route.setGoal(mission.places[to]);
    return { points: route.plan({ yaw: 0, ...(from === ROBOT ? robot : mission.places[from]) }).path };
  });
  route.dispose();
  const places = mission.places.map(({ x, y, name }, index): Mark => {
    const steps = plan.steps.flatMap(({ action, place }, i) =>
      place === index ? `${i + 1} ${mission.actions[action].name}` : [],
    );
    return steps.length === 0 ? { x, y, label: name } : { x, y, kind: "goal", label: `${name}: ${steps.join(", ")}` };
  });
  const caption = plan.status === "found" ? `cost ${rounded(plan.cost)}` : plan.status;
  return drawPicture({
    costmap,
    parameters,
    paths,
    marks: [...places, { x: robot.x, y: robot.y, kind: "robot" }],
    caption,
  });
}
