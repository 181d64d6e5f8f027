import { expect, it } from "vitest";
import { parameterFile } from "../../node/nav2/support.js";
import { describeLive } from "../support/live.js";
import { crossing, GOAL, link, PATCH, pointsOf, START, send, TF, wall, wallSeconds } from "../support/room.js";
import { until } from "../support/until.js";
import { startStack } from "./stack.js";

const [SERVER, COSTMAP] = ["planner_server", "global_costmap/global_costmap"];

function suite(ros) {
  it("serves both nodes' parameters as `ros2 param` uses them, and tunes inflation while it runs", async () => {
    const footprint = [
      [0.2, 0.2],
      [0.2, -0.2],
      [-0.2, -0.2],
      [-0.2, 0.2],
    ];
    const file = parameterFile({ costmap: { footprint } });
    const stack = await startStack(await ros.world(), file, { namespace: "/robot" }).bringUp();
    const [server, costmap] = [SERVER, COSTMAP].map((name) => stack.peer.parametersOf(name));
    await until("the costmap's node", async () =>
      (await stack.peer.evaluate("node.get_fully_qualified_node_names()")).includes(`/robot/${COSTMAP}`),
    );

    const [ofServer, ofCostmap] = [await server.dump(), await costmap.dump()];
    expect(ofServer).toMatchObject({ "GridBased.tolerance": 0.5, "Exact.tolerance": 0, costmap_update_timeout: 1 });
    expect(ofCostmap).toMatchObject({ footprint_padding: 0.01, filters: [], "obstacle_layer.scan.marking": true });
    expect([await server.load(ofServer), await costmap.load(ofCostmap)]).toEqual([[], []]);
    expect([await server.dump(), await costmap.dump()]).toEqual([ofServer, ofCostmap]);

    expect([
      ...(await server.load({ "Typo.tolerance": 1, "GridBased.tolerence": 1, "GridBased.tolerance": -1 })),
      ...(await server.load({ "inflation_layer.inflation_radius": 1 })),
      ...(await costmap.load({ "obstacle_layer.scan.topic": "other", use_sim_time: true })),
    ]).toEqual(
      [
        /Unknown parameter "Typo.tolerance"/,
        /Did you mean "GridBased.tolerance"/,
        /GridBased.tolerance cannot be -1/,
        /Set it on \/robot\/global_costmap\/global_costmap/,
        /scan.topic is read when the node is configured/,
        /use_sim_time is read only/,
      ].map((reason) => expect.stringMatching(reason)),
    );

    await send(stack.peer, "map_updates", PATCH, wall(0, 3));
    const near = await stack.planUntil(GOAL, ({ path }) => crossing(path) > 3.2);
    const metreOff = { x: 4.05, y: 1.05 };
    expect([crossing(near.path) < 3.8, await stack.costAt(metreOff)]).toEqual([true, 0]);
    const wider = { "inflation_layer.inflation_radius": 1.5, "inflation_layer.cost_scaling_factor": 1 };
    expect(await costmap.load(wider)).toEqual([]);
    const nav2Cost = Math.trunc(252 * Math.exp(-(1 - 0.21)));
    await stack.untilCost(metreOff, nav2Cost);
    expect(crossing((await stack.plan(GOAL)).path)).toBeGreaterThan(4.2);

    for (const step of ["deactivate", "cleanup"]) await stack.change(step);
    expect(await costmap.load({ "obstacle_layer.scan.topic": "other" })).toEqual([]);
    expect([await stack.change("configure"), await costmap.dump()]).toMatchObject([true, wider]);
    await (await stack.peer.advertise("other", "sensor_msgs/msg/LaserScan")).matched();
  });

  it("plans from the newest of a burst of transforms, though none of them wakes it", async () => {
    const stack = await startStack(await ros.world(), parameterFile()).bringUp();
    const transforms = await stack.peer.advertise("tf", TF, { depth: 100 });
    await transforms.matched();
    const seconds = wallSeconds();
    for (let step = 0; step <= 40; step++) {
      const place = { x: step / 20, y: START.y };
      await transforms.publish({ transforms: [link("odom", "base_link", seconds + step / 100, place)] });
    }
    await stack.planUntil(GOAL, ({ path }) => pointsOf(path)[0].x === 3);
  });
}

describeLive("wayfront node --nav2, while it runs", suite, { needs: ["nav2_msgs", "map_msgs", "bond"] });
