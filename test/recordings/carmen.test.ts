import { expect, it } from "vitest";
import { decodeMessage } from "../../src/recordings/index.js";
import { saved } from "../support/saved.js";
import { readAll } from "./fixtures/sample.js";

const flaser = (seconds: number, pose = "0 0 0", ranges = [1, 2, 81.9]) =>
  `FLASER ${ranges.length} ${ranges.join(" ")} ${pose} 9 9 9 ${seconds} host 0\n`;
const read = async (text: string, topic: string) => {
  const { messages, warnings } = await readAll(saved(text), { topics: [topic] });
  const values = messages.map(({ type, cdr }) => decodeMessage(type, cdr) as any);
  return { values, warnings, seconds: messages.map(({ timeNs }) => Number(timeNs) / 1e9) };
};

it("gives a scan after the transforms that place it", async () => {
  const log = `\ufeffPARAM robot_frontlaser_offset 0.5 host 0\r\nODOM 7 7 7 0 0 0 1 host 1\r\n${flaser(2.5, `3 4 ${Math.PI / 2}`)}`;
  const { messages } = await readAll(saved(log));
  expect(messages.map(({ topic }) => topic)).toEqual(["/tf_static", "/tf", "/odom", "/scan"]);
  const [mount, tf, odometry, scan] = messages.map(({ type, cdr }) => decodeMessage(type, cdr));
  const [stamp, robot] = [
    { sec: 2, nanosec: 5e8 },
    { x: expect.closeTo(3), y: expect.closeTo(3.5) },
  ];
  expect(mount.transforms).toMatchObject([{ child_frame_id: "laser", transform: { translation: { x: 0.5 } } }]);
  expect(tf.transforms).toMatchObject([{ header: { stamp, frame_id: "map" }, transform: { translation: robot } }]);
  expect(odometry).toMatchObject({ child_frame_id: "base_link", pose: { pose: { position: robot } } });
  expect(scan).toMatchObject({ header: { stamp, frame_id: "laser" }, ranges: Float32Array.of(1, 2, Infinity) });
});

it.each([
  [180, 1],
  [181, 1],
  [360, 0.5],
  [361, 0.5],
])("spaces %i beams %f° apart from the right", async (beams, degrees) => {
  const [scan] = (await read(flaser(1, "0 0 0", Array(beams).fill(1)), "/scan")).values;
  expect(scan.angle_min).toBeCloseTo(-Math.PI / 2, 6);
  expect(scan.angle_increment).toBeCloseTo((degrees * Math.PI) / 180, 6);
});

it("prefers ROBOTLASER1 lines, which describe the sensor", async () => {
  const line = "ROBOTLASER1 0 -2 4 2 30 0.01 1 3 1 30 3 2 0.5 0.5 5 6 0 5 6 0 0 0 0 0 0 12.5 host 1\n";
  const { values, seconds } = await read(flaser(12.5) + line, "/scan");
  expect(values).toMatchObject([
    { angle_min: -2, angle_increment: 2, range_max: 30, ranges: Float32Array.of(1, Infinity, 3) },
  ]);
  expect(seconds).toEqual([12.5]);
  expect((await read(line, "/odom")).values[0].pose.pose.position).toMatchObject({ x: 5, y: 6 });
});

it.each([
  ["a stamp that lags", [0, 2, 1.5, 3, 4], [0.001, 2, 2.001, 3, 4]],
  ["a clock that is reset", [100, 101, 1, 2, 3], [100, 101, 101.001, 102, 103]],
  ["stamps rounded to one value", [1.1e9, 1.1e9, 1.1e9, 1.2e9], [0.1, 2.1, 4.1, 6.1]],
])("keeps the order of the file through %s, and says so", async (_, stamps, expected) => {
  const { seconds, warnings } = await read(
    stamps.map((stamp, index) => flaser(stamp, `${2 * index} 0 0`)).join(""),
    "/scan",
  );
  expect(seconds).toEqual(expected);
  expect(warnings).toEqual([expect.stringContaining("timestamps")]);
});

it("forgives only the last line for being cut", async () => {
  const cut = flaser(2).slice(0, 20);
  expect(await read(flaser(1) + cut, "/scan")).toMatchObject({
    seconds: [1],
    warnings: [expect.stringContaining("cut short")],
  });
  await expect(read(`${flaser(1)}${cut}\n${flaser(3)}`, "/scan")).rejects.toThrow(
    /line 2 cannot be read.*mend or delete that line/,
  );
});

it("refuses a log with no scans, or with a scan past the limit", async () => {
  await expect(read("ODOM 0 0 0 0 0 0 1 host 1\n", "/scan")).rejects.toThrow(/no FLASER/);
  await expect(read("FLASER 100001 1\n", "/scan")).rejects.toThrow(/100001 beams, where the limit is/);
});
