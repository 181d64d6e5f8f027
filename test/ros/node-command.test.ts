import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { hasPackage } from "../../scripts/ros/installations.js";
import { scratchFolder, wayfront } from "../support/cli.js";
import { describeLive } from "./support/live.js";
import type { Peer } from "./support/peer.js";
import { crossing, isWithdrawn, PATCH, planAcross, send, wall } from "./support/room.js";

const [BOOL, INTEGER, DOUBLE, STRING] = [1, 2, 3, 4];

const ask = (peer: Peer, service: string, type: string, request: object) =>
  peer.call(service, `rcl_interfaces/srv/${type}`, request);

it("says in one message what to do when ROS is not sourced", () => {
  const { status, stdout, stderr } = wayfront(["node"], { env: { PATH: process.env.PATH } });
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toMatch(/^wayfront: ROS 2 is not sourced\. .*setup\.bash.*\n$/);
});

it("says in one message what to do when rclnodejs does not suit the sourced ROS", () => {
  const { status, stderr } = wayfront(["node"], { env: { ROS_DISTRO: "jazzy", AMENT_PREFIX_PATH: scratchFolder() } });
  expect(status).toBe(2);
  expect(stderr).toMatch(/^wayfront: .*rclnodejs.*wayfront install.*\n$/);
});

describeLive("wayfront node", (ros) => {
  it.for(["SIGINT", "SIGTERM"] as const)("withdraws its path and exits with 0 on %s", async (signal) => {
    const world = await ros.world();
    const node = world.node();
    const { paths } = await planAcross(world.peer());
    node.process.kill(signal);
    expect(await node.stop(signal)).toEqual({ code: 0, signal: null });
    expect(node.stderr).not.toMatch(/\[(ERROR|WARN)\]/);
    await paths.next(isWithdrawn);
  });

  it("starts without map_msgs and nav2_msgs", async ({ skip }) => {
    const world = await ros.world({ without: ["map_msgs", "nav2_msgs", "bond"] });
    if (hasPackage(world.env, "map_msgs")) skip("the sourced ROS 2 has map_msgs");
    const node = world.node();
    const following = world.node(["--ros-args", "-r", "__ns:=/other", "-p", "follow_path:=true"]);
    await planAcross(world.peer());
    expect(node.stderr).toMatch(new RegExp(`WARN.*ros-${ros.distro}-map-msgs`));
    expect((await following.exited).code).toBe(2);
    expect(following.stderr).toContain(`ros-${ros.distro}-nav2-msgs`);
  });

  it("takes parameters from files and arguments as launch gives them, and later ones win", async () => {
    const file = join(scratchFolder(), "my parameters.yaml");
    const text = `/**: { ros__parameters: { tolerance: 1, robot_radius: 0.1, somebody_elses: 1 } }
/robot1/planner: { ros__parameters: { robot_radius: 0.3, allow_unknown: no, planner: estar } }
/robot2/planner: { ros__parameters: { tolerance: 9.0 } }`;
    writeFileSync(file, `\ufeff${text}`);
    const world = await ros.world();
    const naming = ["--ros-args", "-r", "__node:=planner", "-r", "__ns:=/robot1"];
    const logging = ["--ros-args", "--log-level", "info"];
    world.node(["-p", "field_stride=3", ...logging, ...naming, "--params-file", file, "-p", "planner:=dstar-lite"]);
    const names = ["tolerance", "robot_radius", "allow_unknown", "planner", "field_stride", "absent"];
    const { values } = await ask(world.peer(), "/robot1/planner/get_parameters", "GetParameters", { names });
    expect(values).toMatchObject([
      { type: DOUBLE, double_value: 1 },
      { type: DOUBLE, double_value: 0.3 },
      { type: BOOL, bool_value: false },
      { type: STRING, string_value: "dstar-lite" },
      { type: INTEGER, integer_value: 3 },
      { type: 0 },
    ]);
  });

  it("lists, describes and changes parameters while it runs", async ({ skip }) => {
    const world = await ros.world();
    if (!hasPackage(world.env, "map_msgs")) skip("the sourced ROS 2 lacks map_msgs");
    world.node();
    const peer = world.peer();
    const events = await peer.subscribe("/parameter_events", "rcl_interfaces/msg/ParameterEvent");
    const { paths } = await planAcross(peer);
    expect((await ask(peer, "wayfront/list_parameters", "ListParameters", {})).result.names).toContain("use_sim_time");
    const names = ["robot_radius", "mission_file"];
    expect(
      (await ask(peer, "wayfront/describe_parameters", "DescribeParameters", { names })).descriptors,
    ).toMatchObject([
      { type: DOUBLE, description: expect.stringContaining("metres"), read_only: false },
      { type: STRING, read_only: true },
    ]);

    const patches = await send(peer, "map_updates", PATCH, wall(0, 4));
    await patches.publish(wall(5, 6));
    await paths.next((path) => crossing(path) > 4);
    const radius = (integer_value: number) => ({ name: "robot_radius", value: { type: INTEGER, integer_value } });
    const inflation = { name: "inflation_radius", value: { type: DOUBLE, double_value: 1.2 } };
    const setAll = async (...parameters: object[]) =>
      (await ask(peer, "wayfront/set_parameters_atomically", "SetParametersAtomically", { parameters })).result;

    expect(await setAll(inflation, radius(-1))).toEqual({ successful: false, reason: expect.stringContaining("-1") });
    expect((await setAll({ ...inflation, name: "inflation_raduis" })).reason).toContain("inflation_radius");
    const { values } = await ask(peer, "wayfront/get_parameters", "GetParameters", { names: [inflation.name] });
    expect(values[0].double_value).toBe(0.55);

    expect((await setAll(inflation, radius(1))).successful).toBe(true);
    await paths.next(isWithdrawn);
    const event = await events.next(({ changed_parameters }) => changed_parameters.length > 0);
    expect(event).toMatchObject({ node: "/wayfront", changed_parameters: [inflation, { value: { double_value: 1 } }] });
  });

  it("exits with 2 and no stack trace on bad arguments", async () => {
    const world = await ros.world();
    const cases: [string[], RegExp][] = [
      [["--ros-args", "-p", "robot_raduis:=0.3"], /robot_radius/],
      [["--ros-args", "--params-file", "absent.yaml"], /absent\.yaml/],
      [["--ros-args", "-r", "__ns:=1st"], /__ns/],
      [["--ros-args", "--verbose"], /--verbose/],
    ];
    for (const [args, cause] of cases) {
      const node = world.node(args);
      expect(await node.exited, args.join(" ")).toEqual({ code: 2, signal: null });
      expect(node.stderr.trim().split("\n").at(-1)).toMatch(cause);
      expect(node.stderr).not.toMatch(/^\s+at /m);
    }
  });
});
