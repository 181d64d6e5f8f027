import { join } from "node:path";
import { expect, it } from "vitest";
import { RecordingBuilder, replay } from "../../../src/testing/index.js";
import { parameterFile } from "../../node/nav2/support.js";
import { scratchFolder } from "../../support/cli.js";
import { describeLive } from "../support/live.js";
import { crossing, GOAL, GRID, PATCH, PATH, pointsOf, START, send, TF, wall } from "../support/room.js";
import { until } from "../support/until.js";
import { scanOf, startStack } from "./stack.js";

const SCAN = "sensor_msgs/msg/LaserScan";

function suite(ros) {
  it("publishes the fields and diagnostics of its newest goal", async () => {
    const stack = await startStack(
      await ros.world(),
      parameterFile({ server: { field_publish_frequency: 10 } }),
    ).bringUp();
    const { peer } = stack;
    const listen = (name, type) => peer.subscribe(name, type, { delivery: "latched" });
    const arrows = await listen("planner_server/gradient", "geometry_msgs/msg/PoseArray");
    const potentials = await listen("planner_server/potential", GRID);
    const fields = await listen("planner_server/field", "sensor_msgs/msg/PointCloud2");
    const diagnostics = await peer.subscribe("/diagnostics", "diagnostic_msgs/msg/DiagnosticArray");
    for (const goal of [GOAL, { x: 2.05, y: 5.05 }]) {
      await stack.plan(goal);
      const pointsAtGoal = ({ position: { x, y }, orientation: { z, w } }) =>
        Math.hypot(goal.x - x, goal.y - y) < 1 ||
        Math.cos(2 * Math.atan2(z, w) - Math.atan2(goal.y - y, goal.x - x)) > 0.95;
      await arrows.next(({ poses }) => poses.length > 100 && poses.every(pointsAtGoal));
      await potentials.next(({ data }) => data[Math.floor(goal.y * 10) * 100 + Math.floor(goal.x * 10)] === 1);
    }
    expect((await fields.next(({ width }) => width > 0)).width).toBe(6000);
    await diagnostics.next(
      ({ status: [{ name, message }] }) => name === "planner_server: planner" && /There is a path/.test(message),
    );
    await stack.plan({ x: 50, y: 1 });
    await diagnostics.next(({ status: [{ message }] }) => /goal is outside the map/.test(message));
  });

  it("gives the same paths when a recording of its run is replayed", async () => {
    const file = parameterFile();
    const stack = await startStack(await ros.world(), file).bringUp();
    const topics = { "/map": GRID, "/tf_static": TF, "/map_updates": PATCH, "/scan": SCAN, "/plan": PATH };
    const inboxes = [];
    for (const [name, type] of Object.entries(topics)) {
      inboxes.push(
        await stack.peer.subscribe(name, type, { delivery: [GRID, TF].includes(type) ? "latched" : "reliable" }),
      );
    }
    const [maps, transforms, patches, scans, plans] = inboxes;
    await plans.matched();
    const recording = new RecordingBuilder()
      .message("/map", GRID, await maps.next())
      .message("/tf_static", TF, await transforms.next());
    const live = [];
    const record = async (seconds) => {
      const { path } = await stack.plan(GOAL);
      live.push(path);
      recording.at(seconds).message("/plan", PATH, await plans.next());
    };
    await record(0);
    const laser = await stack.peer.advertise("scan", SCAN);
    await until("the node and the recorder to listen", async () => (await laser.subscribers()) === 2);
    await laser.publish(scanOf(Array(60).fill(2), -0.3, 0.2));
    await stack.untilCost({ x: START.x + 2, y: START.y }, 254);
    recording.at(0.5).message("/scan", SCAN, await scans.next());
    await record(1.1);
    const mapper = await send(stack.peer, "map_updates", PATCH, wall(1.5, 6));
    await until("the wall", async () =>
      mapper.publish(wall(1.5, 6)).then(async () => (await stack.costAt({ x: 5.05, y: 3 })) === 254),
    );
    recording.at(1.5).message("/map_updates", PATCH, await patches.next());
    await record(2.1);
    expect(live.map((path) => Math.round(crossing(path)))).toEqual([3, 4, 1]);

    const bag = join(scratchFolder(), "live.mcap");
    await recording.save(bag);
    const result = await replay(bag, { parameterFile: file });
    const places = (points) => points.map(({ x, y }) => [x, y]);
    expect(result.plans.map(({ path }) => places(path))).toEqual(live.map((path) => places(pointsOf(path))));
  });
}

describeLive("wayfront node --nav2, as the same node", suite, { needs: ["nav2_msgs", "map_msgs", "bond"] });
