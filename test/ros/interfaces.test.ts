import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import fc from "fast-check";
import { expect, it, onTestFinished, vi } from "vitest";
import { installedCodec, isInstalled } from "../../src/ros/interfaces.js";
import { scratchFolder } from "../support/cli.js";

function install(files: Record<string, string>) {
  const prefix = scratchFolder();
  for (const [name, text] of Object.entries(files)) {
    const path = join(prefix, "share", name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  vi.stubEnv("AMENT_PREFIX_PATH", prefix);
  vi.stubEnv("ROS_DISTRO", "lyrical");
  onTestFinished(() => void vi.unstubAllEnvs());
}

it("follows the installed layout, with its comments, constants and defaults", () => {
  install({
    "a_msgs/action/Go.action": "# --- not a divider\nint16 ALL=-1\n---\nint16 last -1 # none\nstring why\n---\n",
  });
  const result = installedCodec("a_msgs/action/Go_Result");
  expect([...result.encode({ why: "é", code: 7 })]).toEqual([0, 1, 0, 0, 255, 255, 0, 0, 3, 0, 0, 0, 0xc3, 0xa9, 0]);
  expect([...installedCodec("a_msgs/action/Go_Goal").encode({})]).toEqual([0, 1, 0, 0, 0]);
});

it("names the package to install for a type that is missing", () => {
  install({});
  expect(isInstalled("nav2_msgs/msg/Costmap")).toBe(false);
  expect(() => installedCodec("nav2_msgs/msg/Costmap")).toThrow("ros-lyrical-nav2-msgs");
});

it("writes a message after its first field, wherever that ends", () => {
  install({
    "b_msgs/msg/Text.msg": "string text",
    "b_msgs/srv/Ask.srv": "Text first\nuint8 a\nfloat64 b\nstring c\n---",
  });
  const [first, whole] = ["b_msgs/msg/Text", "b_msgs/srv/Ask_Request"].map((type) => installedCodec(type));
  const others = { a: 254, b: -1.5, c: "layer" };
  fc.assert(
    fc.property(fc.string({ maxLength: 20 }), (text) => {
      const [head, cdr] = [first.encode({ text }), whole.encode({ first: { text }, ...others })];
      expect([...whole.encodeAfter(head, others)]).toEqual([...cdr]);
    }),
  );
});
