import { encode } from "../../../src/messages/codec.js";
import { CLOUD, FILTER_INFO, GRID } from "../../../src/messages/types.js";
import { startInline } from "../../../src/node/host/inline-host.js";
import { TO_POSE } from "../../../src/node/nav2/plan-request.js";
import { PlannerServer } from "../../../src/node/nav2/planner-server.js";
import { gridOf } from "../../costmap/support.js";
import { cloudOf } from "../../support/clouds.js";
import { header, posed } from "../support/messages.js";
import { probe } from "../support/rig.js";

export const inMap = (grid) => ({ ...grid, header: header() });

/** A floor of 8 m by 4 m in cells of 5 cm, with a value in a box that is given in metres. */
export function floorWith(value = 0, [left, right] = [0, 0], [bottom, top] = [0, 0]) {
  const grid = gridOf(160, 80);
  const cell = (metres) => Math.round(20 * metres);
  for (let row = cell(bottom); row < cell(top); row++)
    grid.data.fill(value, 160 * row + cell(left), 160 * row + cell(right));
  return inMap(grid);
}

/** A configured planner server on a memory bus. */
export function configured(settings) {
  const tools = probe();
  const { bus } = tools;
  const { node: server } = startInline(bus, undefined, (startHost) => new PlannerServer(bus, settings, { startHost }));
  const publish = (topic, type, message) => {
    bus.deliver(topic, encode(type, message));
    bus.settle();
  };
  return {
    ...tools,
    server,
    costAt: (x, y) => server.context.costs.costAt({ x, y }),
    /** The points are in the map's frame, and seen from a camera 0.3 m above the robot's centre. */
    showCloud(topic, points, [x, y] = [1, 2]) {
      const translation = { x, y, z: 0.3 };
      const camera = { header: header(), child_frame_id: "camera", transform: { translation, rotation: { w: 1 } } };
      tools.send("tfStatic", { transforms: [camera] });
      const seen = points.map((point) => [point[0] - x, point[1] - y, point[2] - 0.3]);
      publish(topic, CLOUD, { header: header("camera"), ...cloudOf(seen) });
    },
    showZones(infoTopic, mask) {
      publish(infoTopic, FILTER_INFO, { filter_mask_topic: `${infoTopic}_mask`, multiplier: 1 });
      publish(`${infoTopic}_mask`, GRID, mask);
    },
    /** Its `ending` stays unset while the goal waits. */
    plan(x, y) {
      const answer = {};
      const goal = encode(`${TO_POSE.type}_Goal`, { goal: posed(x, y), planner_id: "GridBased" });
      bus.sendGoal(TO_POSE.name, goal, (ending, cdr) => {
        const { path, error_code: code } = bus.codecOf(`${TO_POSE.type}_Result`).decode(cdr);
        Object.assign(answer, { ending, code, points: path.poses.map(({ pose }) => pose.position) });
      });
      bus.settle();
      return answer;
    },
  };
}

/** An active one, whose robot stands on a map. */
export async function active(settings, { map = floorWith(), robot = { x: 1, y: 2 } } = {}) {
  const rig = configured(settings);
  rig.fix("map", "base_link", robot);
  if (map) rig.send("map", map);
  await rig.server.activate();
  return rig;
}
