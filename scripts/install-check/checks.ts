import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { follow } from "../../test/tutorials/follow.js";
import { ensurePython } from "../python-env.js";
import { ROOT, User } from "./user.js";
import { assertDemoRan, assertNodeSays, exchangePath, useWhatNeedsNoRos, WAYFRONT } from "./uses.js";

type Check = (folder: string) => Promise<void> | void;

const COLCON = [
  "colcon-bash==0.5.0",
  "colcon-cmake==0.2.30",
  "colcon-core==0.21.3",
  "colcon-recursive-crawl==0.2.3",
  "colcon-ros==0.5.0",
  "pytest==8.4.2",
];

/** Packs the checkout as it is built now. */
function tarball(folder: string): string {
  const { stdout } = User.withoutRos(ROOT).run(["npm", "pack", "--json", "--pack-destination", folder]);
  return join(folder, JSON.parse(stdout)[0].filename);
}

function gitUrl(): string {
  const commit = User.withoutRos(ROOT).run(["git", "rev-parse", "HEAD"]).stdout.trim();
  return `git+${pathToFileURL(ROOT)}#${commit}`;
}

function installFrom(source: string, user: User): void {
  writeFileSync(join(user.folder, "package.json"), '{ "private": true }');
  user.run(["npm", "install", "--no-audit", "--no-fund", source]);
  useWhatNeedsNoRos(user);
}

async function installAsAmentPackage(user: User): Promise<void> {
  user.run([WAYFRONT, "install", "prefix"]);
  await exchangePath(user, "prefix/setup.bash");
}

function withoutRos(source: string, folder: string): void {
  const user = User.withoutRos(folder);
  installFrom(source, user);
  assertNodeSays(user, /ROS 2 is not sourced/);
}

async function withRos(source: string, folder: string): Promise<void> {
  const user = await User.withRos(folder);
  installFrom(source, user);
  await installAsAmentPackage(user);
}

export const CHECKS: Readonly<Record<string, Check>> = {
  types(folder) {
    const [user, file] = [User.withoutRos(ROOT), tarball(folder)];
    user.run(["node_modules/.bin/publint", "run", "--strict", file]);
    user.run(["node_modules/.bin/attw", "--profile", "esm-only", "--no-definitely-typed", file]);
  },

  start(folder) {
    const user = User.withoutRos(folder);
    user.run(["git", "clone", "--quiet", ROOT, "."]);
    user.run(["npm", "start"]);
    assertDemoRan(user);
  },

  /** And ROS 2 is sourced only afterwards. */
  async pack(folder) {
    withoutRos(tarball(folder), folder);
    await installAsAmentPackage(await User.withRos(folder));
  },

  git: (folder) => withoutRos(gitUrl(), folder),
  "pack-ros": (folder) => withRos(tarball(folder), folder),
  "git-ros": (folder) => withRos(gitUrl(), folder),

  async colcon(folder) {
    const user = await User.withRos(folder);
    user.run(["git", "clone", "--quiet", ROOT, "src/wayfront"]);
    user.run([join(dirname(ensurePython("colcon", COLCON)), "colcon"), "build"]);
    assert.equal(user.run(["git", "-C", "src/wayfront", "status", "--porcelain", "--ignored"]).stdout, "");
    assert(existsSync(join(folder, "install/wayfront/share/wayfront/launch/wayfront.launch.py")));
    await exchangePath(user, "install/setup.bash");
  },

  async tutorial(folder) {
    const user = await User.withRos(folder);
    user.run(["git", "clone", "--quiet", ROOT, "wayfront"]);
    const tools = dirname(ensurePython("colcon", COLCON));
    // ROS's own Python stays first, since ament's CMake needs its packages.
    await follow("docs/tutorials/bag-test.md", folder, {
      ...user.env,
      PATH: [user.env.PATH?.split(delimiter)[0], tools, user.env.PATH].join(delimiter),
    });
  },
};
