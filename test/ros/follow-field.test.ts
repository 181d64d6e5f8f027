import { join } from "node:path";
import { expect, it } from "vitest";
import { DOORS, GOAL, patch, posed, START, twoRooms } from "../node/support/messages.js";
import { repositoryRoot } from "../support/cli.js";
import { describeLive } from "./support/live.js";
import { GRID, latch, PATCH, POSE, send } from "./support/room.js";

const STEP_SECONDS = 0.1;

/** To the wall between the two rooms, whose near door is shut. */
const gapToWall = ({ x, y }) => Math.hypot(Math.max(0, 5 - x, x - 5.1), y > 4.5 && y < 5.5 ? 0.5 - Math.abs(y - 5) : 0);

describeLive("examples/follow_field.py", (ros) => {
  it("drives a robot to the goal on the local field alone, round a door that shuts", async () => {
    const world = await ros.world();
    const peer = world.peer();
    await latch(peer, "map", GRID, twoRooms());
    world.node(["-p", "local_field_radius=1.0"]);
    world.python(join(repositoryRoot, "examples/follow_field.py"));
    const poses = await peer.advertise("pose", POSE);
    const commands = await peer.subscribe("cmd_vel", "geometry_msgs/msg/Twist");
    await send(peer, "goal_pose", POSE, posed(GOAL.x, GOAL.y));
    // Time moves on only with each command, so a slow machine changes nothing but how old the field is.
    const robot = { ...START, yaw: 2 };
    let leastGap = Infinity;
    let isShut = false;
    const stop = poses.repeat(20, () => posed(robot.x, robot.y, { yaw: robot.yaw }));
    for (let stillSteps = 0; stillSteps < 3; ) {
      const { linear, angular } = await commands.next();
      robot.yaw += (angular.z * STEP_SECONDS) / 2;
      robot.x += linear.x * STEP_SECONDS * Math.cos(robot.yaw);
      robot.y += linear.x * STEP_SECONDS * Math.sin(robot.yaw);
      leastGap = Math.min(leastGap, gapToWall(robot));
      stillSteps = robot.x > 6 && linear.x === 0 && angular.z === 0 ? stillSteps + 1 : 0;
      if (isShut || robot.x < 2.5) continue;
      isShut = true;
      await send(peer, "map_updates", PATCH, patch(DOORS.near, 100));
    }
    stop();
    expect(Math.hypot(robot.x - GOAL.x, robot.y - GOAL.y)).toBeLessThan(0.3);
    expect(leastGap).toBeGreaterThan(0.2);
  });
});
