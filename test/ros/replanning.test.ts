import { expect, it } from "vitest";
import { describeLive } from "./support/live.js";
import {
  crossing,
  emptyRoom,
  endsAt,
  GOAL,
  GRID,
  isNear,
  isWithdrawn,
  latch,
  link,
  PATCH,
  POSE,
  pathsOn,
  planAcross,
  pointsOf,
  poseAt,
  START,
  send,
  stampAt,
  TF,
  wall,
  wallSeconds,
} from "./support/room.js";

const ROBOT_RADIUS_METRES = 0.22;

describeLive(
  "replanning",
  (ros) => {
    it.for(["estar", "dstar-lite"])("detours, withdraws and restores the path, with %s", async (planner) => {
      const world = await ros.world();
      const peer = world.peer();
      await latch(peer, "map", GRID, emptyRoom());
      world.node(["--ros-args", "-p", `planner:=${planner}`, "-p", "pose_timeout:=0.0"]);
      const tf = await peer.advertise("/tf", TF);
      tf.repeat(50, () => ({ transforms: [link("map", "base_link", wallSeconds(), START)] }));
      const paths = await pathsOn(peer);
      await send(peer, "goal_pose", POSE, poseAt(GOAL));

      const straight = await paths.next(endsAt(GOAL));
      expect(straight.header.frame_id).toBe("map");
      expect(isNear(pointsOf(straight)[0], START)).toBe(true);
      for (const { y } of pointsOf(straight)) expect(y).toBeCloseTo(START.y, 1);

      const patches = await send(peer, "map_updates", PATCH, wall(0, 4.5));
      const detour = await paths.next((path) => Math.abs(crossing(path) - START.y) > 0.1);
      expect(crossing(detour)).toBeGreaterThan(4.45 + ROBOT_RADIUS_METRES);
      expect(detour).toSatisfy(endsAt(GOAL));

      await patches.publish(wall(4.5, 6));
      await paths.next(isWithdrawn);
      const statuses = await peer.subscribe("wayfront/status", "std_msgs/msg/String", { delivery: "latched" });
      await statuses.next(({ data }) => data === "no-path");

      await patches.publish(wall(0.5, 2, 0));
      const restored = await paths.next(endsAt(GOAL));
      expect(crossing(restored)).toBeGreaterThan(0.45 + ROBOT_RADIUS_METRES);
      expect(crossing(restored)).toBeLessThan(2.05 - ROBOT_RADIUS_METRES);

      const late = await (await pathsOn(peer)).next();
      expect(crossing(late)).toBeCloseTo(crossing(restored), 1);
    });

    it("takes the map from a volatile publisher, and loses none of a burst of patches", async () => {
      const world = await ros.world();
      world.node();
      const peer = world.peer();
      const paths = await pathsOn(peer);
      await send(peer, "map", GRID, emptyRoom());
      await send(peer, "pose", POSE, poseAt(START));
      await send(peer, "goal_pose", POSE, poseAt(GOAL));
      await paths.next(endsAt(GOAL));

      // Without a radius, any one of these left out is a way through.
      const parameters = ["robot_radius", "inflation_radius"].map((name) => ({ name, value: { type: 3 } }));
      const set = await peer.call("wayfront/set_parameters", "rcl_interfaces/srv/SetParameters", { parameters });
      expect(set.results).toMatchObject([{ successful: true }, { successful: true }]);
      const patches = await peer.advertise("map_updates", PATCH, { depth: 100 });
      await patches.matched();
      await Promise.all(Array.from({ length: 60 }, (_, row) => patches.publish(wall(row / 10, (row + 1) / 10))));
      await paths.next(isWithdrawn);
    });

    it("hears best-effort patches, and warns that they can be lost", async () => {
      const world = await ros.world();
      const node = world.node();
      const peer = world.peer();
      const { paths } = await planAcross(peer);
      (await peer.advertise("map_updates", PATCH, { delivery: "sensor" })).repeat(100, () => wall(0, 6));
      await paths.next(isWithdrawn);
      await node.logged(/WARN.*\/map_updates has a best-effort publisher/);
    });

    it("keeps to its namespace, and follows remaps", async () => {
      const world = await ros.world();
      world.node(["--ros-args", "-r", "__ns:=/one"]);
      world.node(["--ros-args", "-r", "__ns:=/two", "-r", "__node:=other", "-r", "~/status:=/state_of_two"]);
      const peer = world.peer();
      const elsewhere = { x: 4.05, y: 1.05 };
      const one = await planAcross(peer, { prefix: "/one/" });
      const two = await planAcross(peer, { prefix: "/two/", goal: elsewhere });
      expect(one.paths.all.some(endsAt(elsewhere))).toBe(false);
      expect(two.paths.all.some(endsAt(GOAL))).toBe(false);

      const statuses = await peer.subscribe("/state_of_two", "std_msgs/msg/String", { delivery: "latched" });
      await statuses.next(({ data }) => data === "found");
      const field = await peer.subscribe("/two/other/field", "sensor_msgs/msg/PointCloud2");
      const cloud = await field.next(({ width }) => width > 0);
      expect(cloud.fields.map(({ name }: any) => name)).toEqual(["x", "y", "z", "cost", "gx", "gy"]);
    });

    it("runs on a best-effort /clock, with goals in odom that are stamped in either time", async () => {
      const world = await ros.world();
      const node = world.node(["--ros-args", "-p", "use_sim_time:=true"]);
      const peer = world.peer();
      await latch(peer, "map", GRID, emptyRoom());
      let seconds = 100;
      const clock = await peer.advertise("/clock", "rosgraph_msgs/msg/Clock", { delivery: "sensor", depth: 1 });
      clock.repeat(50, () => {
        seconds += 0.01;
        return { clock: stampAt(seconds) };
      });
      // odom stands at (2, 1) in the map, turned a quarter to the left.
      const inOdom = ({ x, y }: typeof GOAL) => ({ x: y - 1, y: 2 - x });
      const stopTransforms = (await peer.advertise("/tf", TF)).repeat(50, () => ({
        transforms: [
          link("map", "odom", seconds, { x: 2, y: 1 }, Math.PI / 2),
          link("odom", "base_link", seconds, inOdom(START)),
        ],
      }));
      const paths = await pathsOn(peer);
      await node.logged(/Waiting for a goal\./);

      const goals = await send(peer, "goal_pose", POSE, poseAt(inOdom(GOAL), "odom", seconds));
      const path = await paths.next((each) => endsAt(GOAL)(each) && each.header.stamp.sec > 0);
      expect(isNear(pointsOf(path)[0], START)).toBe(true);
      expect(path.header.stamp.sec).toBeGreaterThanOrEqual(100);
      expect(path.header.stamp.sec).toBeLessThanOrEqual(seconds);

      const second = { x: 7.05, y: 5.05 };
      await goals.publish(poseAt(inOdom(second), "odom", wallSeconds()));
      await paths.next(endsAt(second));

      stopTransforms();
      seconds += 10;
      await paths.next(isWithdrawn);
    });
  },
  { needs: ["map_msgs"] },
);
