// The bag tutorial installs from the registry, so `npm run check:install` follows that one.
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, it } from "vitest";
import { describeLive } from "../ros/support/live.js";
import { fencedBlocks } from "../support/blocks.js";
import { repositoryRoot, scratchFolder } from "../support/cli.js";
import { follow } from "./follow.js";

describeLive(
  "the tutorial",
  (ros) => {
    it.each(["beside-a-robot", "nav2-planner"])("%s works as written", async (name) => {
      const { env } = await ros.world();
      const home = scratchFolder();
      mkdirSync(join(home, "bin"));
      symlinkSync(join(import.meta.dirname, "ros2.py"), join(home, "bin/ros2"));
      symlinkSync(repositoryRoot, join(home, "wayfront"));
      await follow(`docs/tutorials/${name}.md`, home, { ...env, PATH: [join(home, "bin"), env.PATH].join(delimiter) });
    });
  },
  { needs: ["nav2_msgs", "bond"] },
);

it("leaves out only the Node.js install and `ros2 launch`, whose files and arguments exist", () => {
  const pages = readdirSync(join(repositoryRoot, "docs/tutorials")).map((name) => `docs/tutorials/${name}`);
  const skipped = pages.flatMap(fencedBlocks).filter(({ words }) => words.includes("skip"));
  const lines = skipped.flatMap(({ code }) => code.trim().split("\n"));
  expect(lines.filter((line) => !/nodesource|nodejs$|^ros2 launch /.test(line))).toEqual([]);
  const launches = lines
    .filter((line) => line.startsWith("ros2 launch wayfront "))
    .map((line) => line.split(" ").slice(3));
  expect(launches.length).toBeGreaterThan(0);
  for (const [file, ...args] of launches) {
    const text = readFileSync(join(repositoryRoot, "launch", file), "utf8");
    for (const arg of args) expect(text).toContain(`("${arg.split(":=")[0]}", `);
  }
});
