import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { STRING } from "../../src/messages/types.js";
import { AISLE_DOOR, DELIVERY, fill, hall } from "../mission/support.js";
import { scratchFolder } from "../support/cli.js";
import { describeLive } from "./support/live.js";
import { endsAt, GRID, isWithdrawn, latch, PATCH, POSE, pathsOn, poseAt, send } from "./support/room.js";

const [DOCK, WEST, EAST, CHARGER] = [
  { x: 6, y: 1 },
  { x: 3, y: 1 },
  { x: 10, y: 1 },
  { x: 6, y: 2.5 },
];

const lists = (steps: string) => (message) =>
  JSON.parse(message.data)
    .steps.map(({ action, place }) => `${action} ${place}`)
    .join(", ") === steps;

describeLive(
  "a mission",
  (ros) => {
    it("changes shelf when an aisle closes, charges when the battery is low, and runs to its end", async () => {
      const file = join(scratchFolder(), "deliver.yaml");
      writeFileSync(file, DELIVERY);
      const world = await ros.world();
      const peer = world.peer();
      world.node(["--ros-args", "-p", `mission_file:=${file}`]);
      const paths = await pathsOn(peer);
      const plans = await peer.subscribe("wayfront/mission/plan", STRING, { delivery: "latched" });
      const actions = await peer.subscribe("wayfront/mission/action", STRING, { delivery: "latched" });
      await latch(peer, "map", GRID, hall());
      const pose = await send(peer, "pose", POSE, poseAt(DOCK));
      await plans.next(lists("pick west, drop dock"));
      await paths.next(endsAt(WEST));

      await send(peer, "map_updates", PATCH, fill(AISLE_DOOR, 100));
      await plans.next(lists("pick east, drop dock"));
      await paths.next(endsAt(EAST));

      await send(peer, "wayfront/mission/facts", STRING, { data: "battery=10" });
      await plans.next(lists("charge charger, pick east, drop dock"));

      const done = await peer.advertise("wayfront/mission/done", STRING);
      await done.matched();
      for (const [action, place] of [
        ["charge", CHARGER],
        ["pick", EAST],
        ["drop", DOCK],
      ] as const) {
        await paths.next(endsAt(place));
        await pose.publish(poseAt(place));
        await actions.next(({ data }) => data === action);
        await done.publish({ data: action });
      }
      const { data } = await plans.next(lists(""));
      expect(JSON.parse(data)).toMatchObject({ status: "done", facts: { delivered: 100, carrying: 0 } });
      await paths.next(isWithdrawn);
    });
  },
  { needs: ["map_msgs"] },
);
