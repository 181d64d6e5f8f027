// What a user does with an installed Wayfront.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { planAcross } from "../../test/ros/support/room.js";
import { World } from "../../test/ros/support/world.js";
import { ROOT, type User } from "./user.js";

export const WAYFRONT = "node_modules/.bin/wayfront";

export function assertDemoRan(user: User): void {
  for (const name of ["wayfront-demo.png", "wayfront-demo.html"]) {
    assert(existsSync(join(user.folder, name)), `The demo wrote no ${name}`);
  }
}

function plan(user: User): void {
  writeFileSync(join(user.folder, "room.pgm"), `P2 40 40 255 ${"254 ".repeat(40 * 40)}`);
  const description =
    "image: room.pgm\nresolution: 0.1\norigin: [0, 0, 0]\nnegate: 0\nfree_thresh: 0.196\noccupied_thresh: 0.65\n";
  writeFileSync(join(user.folder, "room.yaml"), description);
  const { stdout } = user.run([WAYFRONT, "plan", "room.yaml", "--start", "0.55,2.05", "--goal", "3.55,2.05", "--json"]);
  assert(Math.abs(JSON.parse(stdout).length - 3) < 0.01, `A straight path of 3 m came out as ${stdout}`);
}

/** A CARMEN log of a robot that creeps along x. Its MCAP copy is replayed too, which needs the compression modules. */
function replay(user: User): void {
  const scan = (step: number): string => {
    const pose = `${step / 10} 0 0`;
    return `FLASER 181 ${"2.0 ".repeat(181)}${pose} ${pose} ${100 + step} robot ${step}\n`;
  };
  writeFileSync(join(user.folder, "drive.log"), [0, 1, 2, 3].map(scan).join(""));
  for (const input of [["drive.log", "--out", "drive.mcap"], ["drive.mcap"]]) {
    const { stdout } = user.run([WAYFRONT, "replay", ...input, "--goal", "1,0.5", "--verify", "--json"]);
    assert(JSON.parse(stdout).found > 0, `Replay found no path: ${stdout}`);
  }
}

/** Their types too, for someone who has installed only Node's and checks those of libraries. */
function importSubpaths(user: User): void {
  const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const names = Object.keys(exports).flatMap((key) => (key.endsWith(".json") ? [] : `wayfront${key.slice(1)}`));
  const lines = names.map((name) => `if (Object.keys(await import("${name}")).length === 0) process.exit(1);\n`);
  for (const file of ["imports.mjs", "imports.mts"])
    writeFileSync(join(user.folder, file), `export {};\n${lines.join("")}`);
  user.run(["node", "imports.mjs"]);
  const flags = "--noEmit --strict --module nodenext --target es2023 --lib es2023 --types node --typeRoots".split(" ");
  user.run([join(ROOT, "node_modules/.bin/tsc"), ...flags, join(ROOT, "node_modules/@types"), "imports.mts"]);
}

export function useWhatNeedsNoRos(user: User): void {
  user.run([WAYFRONT, "demo"]);
  assertDemoRan(user);
  plan(user);
  replay(user);
  importSubpaths(user);
}

export function assertNodeSays(user: User, advice: RegExp): void {
  const { stderr } = user.run([WAYFRONT, "node"], 2);
  assert.match(stderr, /^wayfront: .*\n$/);
  assert.match(stderr, advice);
}

/** Sources `setupFile`, starts the executable that ROS's own index finds, and has rclpy get a path from it. */
export async function exchangePath(user: User, setupFile: string): Promise<void> {
  const world = await World.open(user.env);
  const find = `python3 -c "import ament_index_python as index; print(index.get_package_prefix('wayfront'))"`;
  const script = `source "$0" && exec "$(${find})/lib/wayfront/wayfront_node" --ros-args`;
  const node = world.start(["bash", "-c", script, join(user.folder, setupFile)]);
  try {
    await node.logged(/Waiting for/);
    await planAcross(world.peer());
    assert.deepEqual(await node.stop(), { code: 0, signal: null });
  } finally {
    await world.close();
  }
}
