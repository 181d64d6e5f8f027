import rosmsg from "@foxglove/rosmsg";
import { MessageReader } from "@foxglove/rosmsg2-serialization";
import { expect, it } from "vitest";
import { decodeMessage } from "../../src/recordings/index.js";
import { dataPath, describeWithData } from "../support/shared-data.js";
import { catalogueRows } from "../support/sources.js";
import { readAll } from "./fixtures/sample.js";

const SCAN = "sensor_msgs/msg/LaserScan";

describeWithData("real recordings", () => {
  it("all open with the catalogue's counts, beams and frames", async () => {
    const rows = catalogueRows("bags");
    expect(rows.length).toBeGreaterThanOrEqual(17);
    for (const { path, contents } of rows) {
      const { recording, messages, warnings } = await readAll(path);
      expect([messages.length, warnings], path).toEqual([Number(/(\d+) messages/.exec(contents)[1]), []]);
      for (const [, name, count, beams, frame] of contents.matchAll(
        /`(.+?)` \S+ (\d+)(?: \((\d+) beams, frame (.+?)\))?/g,
      )) {
        const given = messages.filter(({ topic }) => topic === name);
        expect([recording.topics.find((topic) => topic.name === name).count, given.length], name).toEqual([
          +count,
          +count,
        ]);
        if (given[0].type !== SCAN) continue;
        const { ranges, header } = decodeMessage(SCAN, given[0].cdr);
        expect([ranges.length, header.frame_id]).toEqual([+beams, frame]);
      }
    }
  });

  it("convert every ROS 1 type, custom ones too, to bytes that its given definition describes", async () => {
    for (const { path } of catalogueRows("bags").filter((row) => row.path.includes("ros1_"))) {
      const { recording, messages } = await readAll(path);
      for (const { name, definition } of recording.topics) {
        const reader = new MessageReader(rosmsg.parse(definition, { ros2: true }));
        const { cdr } = messages.findLast(({ topic }) => topic === name);
        reader.readMessage(cdr);
        expect(reader.lastReadByteLength(), name).toBe(cdr.length);
      }
    }
  });

  it("give the distance that the catalogue measured along a ROS 1 robot's odometry", async () => {
    const { messages } = await readAll(dataPath("bags/ros1_okazaki_dec13"), { topics: ["/odom"] });
    const places = messages.map(({ cdr }) => decodeMessage("nav_msgs/msg/Odometry", cdr).pose.pose.position);
    const steps = places.slice(1).map(({ x, y }, index) => Math.hypot(x - places[index].x, y - places[index].y));
    expect(steps.reduce((sum, step) => sum + step)).toBeCloseTo(13.1, 1);
  });

  it("give each scan of the CARMEN logs, at strictly advancing times", async () => {
    for (const { path, contents } of catalogueRows("carmen")) {
      const { messages } = await readAll(path, { topics: ["/scan"] });
      expect(contents).toContain(` ${messages.length} FLASER`);
      expect(contents).toContain(` ${decodeMessage(SCAN, messages[0].cdr).ranges.length} beams`);
      expect(messages.every(({ timeNs }, index) => timeNs > (messages[index - 1]?.timeNs ?? 0n))).toBe(true);
    }
  });
});
