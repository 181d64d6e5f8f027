import { join } from "node:path";
import { expect, it } from "vitest";
import {
  CLOUD,
  DIAGNOSTICS,
  GET_PLAN,
  GRID,
  GRID_UPDATE,
  PATH,
  POSE,
  POSE_ARRAY,
  SCAN,
  STRING,
  TRIGGER,
} from "../../src/messages/types.js";
import { describeLive } from "../ros/support/live.js";
import { endsAt, isWithdrawn, latch, pathsOn, pointsOf, send } from "../ros/support/room.js";
import { DOORS, doorOf, GOAL, patch, posed, START, twoRooms, wallScan, zoneAt } from "./support/messages.js";
import { FAULTS } from "./support/saboteur.mjs";

const LATCHED = { delivery: "latched" } as const;
const through = (door) => (path) => doorOf(pointsOf(path)) === door;

async function setUp(world) {
  const peer = world.peer();
  const paths = await pathsOn(peer);
  await latch(peer, "map", GRID, twoRooms());
  const poses = await peer.advertise("pose", POSE, LATCHED);
  await poses.publish(posed(START.x, START.y));
  const goals = await send(peer, "goal_pose", POSE, posed(GOAL.x, GOAL.y));
  await paths.next(through("near"));
  return { peer, paths, poses, goals };
}

describeLive(
  "the node without Nav2",
  (ros) => {
    it("serves make_plan, keeps out of a zone, reports arrival and cancels its goal", async () => {
      const world = await ros.world();
      const node = world.node(["--ros-args", "-p", "obstacle_max_range:=5"]);
      const { peer, paths, poses } = await setUp(world);
      const { plan } = await peer.call("make_plan", GET_PLAN, { start: posed(1, 5), goal: posed(9, 5) });
      expect([plan.header.frame_id, doorOf(pointsOf(plan)), pointsOf(plan).at(-1)]).toEqual([
        "map",
        "far",
        { x: 9, y: 5, z: 0 },
      ]);
      expect((await peer.call("make_plan", GET_PLAN, { goal: posed(99, 5) })).plan.poses).toEqual([]);

      // A best-effort subscriber loses what comes before it has found the publisher, so first make it answer.
      const scans = await peer.advertise("scan", SCAN);
      scans.repeat(200, () => wallScan(3.9, { frame: "" }));
      await node.logged(/Ignored a message on scan/);
      await scans.publish(wallScan(3.9, { frame: "base_link" }));
      await paths.next(through("far"));
      expect((await peer.call("clear_obstacles", TRIGGER)).success).toBe(true);
      await paths.next(through("near"));
      await latch(peer, "keepout_filter_mask", GRID, zoneAt(1));
      await paths.next(through("far"));

      const statuses = await peer.subscribe("wayfront/status", STRING, LATCHED);
      await poses.publish(posed(8.9, 1));
      await statuses.next(({ data }) => data === "arrived");
      expect(await peer.call("cancel_goal", TRIGGER)).toEqual({ success: true, message: "Cancelled the goal." });
      await paths.next(isWithdrawn);
    });

    it("starts after a latched map and patch, and gives a later volatile subscriber the path", async () => {
      const world = await ros.world();
      const peer = world.peer();
      await latch(peer, "map", GRID, twoRooms({ seconds: 10 }));
      await latch(peer, "map_updates", GRID_UPDATE, patch(DOORS.near, 100, { seconds: 20 }));
      await latch(peer, "pose", POSE, posed(START.x, START.y));
      world.node();
      const paths = await pathsOn(peer);
      await send(peer, "goal_pose", POSE, posed(GOAL.x, GOAL.y));
      await paths.next(through("far"));
      expect(await (await peer.subscribe("plan", PATH)).next()).toSatisfy(through("far"));
    });

    it("publishes fields that rclpy can read", async () => {
      const world = await ros.world();
      world.node(["--ros-args", "-p", "field_stride:=5", "-p", "field_publish_frequency:=10"]);
      const { peer } = await setUp(world);
      const first = async (name, type, profile?) => (await peer.subscribe(`wayfront/${name}`, type, profile)).next();
      const cloud = await first("field", CLOUD);
      const [x, y, , cost, gx] = new Float32Array(Uint8Array.from(cloud.data.slice(-24)).buffer);
      expect(cost / Math.hypot(x - GOAL.x, y - GOAL.y)).toBeCloseTo(1, 1);
      expect(gx).toBeGreaterThan(0);
      expect((await first("potential", GRID, LATCHED)).info).toMatchObject({ width: 20, height: 12 });
      expect((await first("gradient", POSE_ARRAY)).poses.length).toBeGreaterThan(200);
      expect((await first("costmap", GRID)).data.slice(3050, 3052)).toEqual([100, 99]);
    });

    it("sends a controller only materially new paths, and cancels on a withdrawal and on exit", async () => {
      const world = await ros.world();
      const node = world.node(["--ros-args", "-p", "follow_path:=true"]);
      const { peer, paths, poses } = await setUp(world);
      const { goals, cancels } = await peer.serveAction("follow_path", "nav2_msgs/action/FollowPath");
      const { goal } = await goals.next();
      expect([goal.controller_id, doorOf(pointsOf(goal.path))]).toEqual(["FollowPath", "near"]);
      await poses.publish(posed(2, 1.05));
      await paths.next((path) => pointsOf(path)[0]?.x === 2);

      const patches = await send(peer, "map_updates", GRID_UPDATE, patch(DOORS.near, 100));
      const detour = await goals.next();
      expect(doorOf(pointsOf(detour.goal.path))).toBe("far");
      await patches.publish(patch(DOORS.far, 100));
      await cancels.next((id) => id === detour.id);
      await patches.publish(patch(DOORS.near, 0));
      const resumed = await goals.next();
      expect(goals.all).toHaveLength(3);
      expect((await node.stop()).code).toBe(0);
      await cancels.next((id) => id === resumed.id);
    });

    it("drives once a controller becomes active, names its errors, and takes its success for arrival", async () => {
      const world = await ros.world();
      const node = world.node([
        "-p",
        "follow_path=true",
        "-p",
        "goal_checker_id=precise",
        "-p",
        "progress_checker_id=patient",
      ]);
      const { peer } = await setUp(world);
      const statuses = await peer.subscribe("wayfront/status", "std_msgs/msg/String", { delivery: "latched" });
      const controller = await peer.serveAction("follow_path", "nav2_msgs/action/FollowPath", { accepts: false });
      await node.logged(/rejects the path, as it does until it is active/);
      await statuses.next(({ data }) => data === "not-followed");
      await controller.setActive(true);
      const { id, goal } = await controller.goals.next();
      expect([goal.goal_checker_id, goal.progress_checker_id]).toEqual(["precise", "patient"]);
      await statuses.next(({ data }) => data === "found");
      await controller.finish(id, "aborted", { error_code: 101 });
      await node.logged(/INVALID_CONTROLLER\). Set controller_id/);
      await controller.finish((await controller.goals.next()).id, "succeeded");
      await statuses.next(({ data }) => data === "arrived");
    });

    it("takes `pose` with the type that its publisher has, and adds no other", async () => {
      const world = await ros.world();
      world.node();
      const peer = world.peer();
      const paths = await pathsOn(peer);
      await latch(peer, "map", GRID, twoRooms());
      const { header, pose } = posed(2, 1);
      await send(peer, "pose", "geometry_msgs/msg/PoseWithCovarianceStamped", { header, pose: { pose } });
      await send(peer, "goal_pose", POSE, posed(9, 1));
      expect(pointsOf(await paths.next(endsAt({ x: 9, y: 1 })))[0]).toMatchObject({ x: 2, y: 1 });
      const types = await peer.evaluate("dict(node.get_topic_names_and_types())['/pose']");
      expect(types).toEqual(["geometry_msgs/msg/PoseWithCovarianceStamped"]);
    });

    it("withdraws the path when its worker dies, says why, and recovers", async () => {
      const world = await ros.world();
      world.start([process.execPath, join(import.meta.dirname, "support/doomed-node.mjs")]);
      const { peer, paths, goals } = await setUp(world);
      const diagnostics = await peer.subscribe("/diagnostics", DIAGNOSTICS);
      await diagnostics.next();
      await send(peer, "map_updates", GRID_UPDATE, patch(DOORS.near, 100));
      await paths.next(through("far"));
      await goals.publish(posed(9, FAULTS.exit));
      const { status } = await diagnostics.next(({ status }) => status[0].level === 2);
      expect(status[0].message).toMatch(/planning worker died \(it exited with code 7\)/);
      await paths.next(isWithdrawn);
      expect(await paths.next(endsAt({ x: 9, y: FAULTS.exit }))).toSatisfy(through("far"));
    });
  },
  { needs: ["map_msgs", "nav2_msgs"] },
);
