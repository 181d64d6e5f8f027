// Does what a tutorial says, as its reader would. Free of vitest, so that scripts can use it.
import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchChromium } from "../../scripts/chromium.js";
import { Child } from "../ros/support/child.js";
import { until } from "../ros/support/until.js";
import { type Block, fencedBlocks, outputPattern, setting } from "../support/blocks.js";

/** ROS 2 is in the environment already, and another test may have the view's usual port. */
const adapted = (code: string) =>
  code.replace(/^source \/opt\/ros\/.*$/m, "").replace(" --view ", " --view --view-port 0 ");

/** One person's terminals. Each block begins in the folder and the environment that the last one left. */
class Reader {
  readonly terminals: Child[] = [];

  constructor(
    readonly home: string,
    public env: NodeJS.ProcessEnv,
  ) {}

  get folder() {
    return this.env.PWD as string;
  }

  /** In a process group of its own, which Ctrl-C reaches whole. */
  open(block: Block) {
    const script = `cd "$PWD_KEPT"\n${adapted(block.code)}`;
    const command = ["setsid", "bash", "-e", "-o", "pipefail", "-c", script];
    return new Child(command, { ...this.env, PWD_KEPT: this.folder });
  }

  async run(block: Block) {
    const saved = join(this.home, ".environment");
    const child = this.open({ ...block, code: `${block.code}\nenv -0 > ~/.environment` });
    const timer = setTimeout(() => interrupt(child), 600_000);
    const { code } = await child.exited.finally(() => clearTimeout(timer));
    if (code === 0) {
      const pairs = readFileSync(saved, "utf8").split("\0");
      this.env = Object.fromEntries(pairs.filter(Boolean).map((pair) => pair.split(/=(.*)/s)));
    }
    return { code, child };
  }

  /** Of the report if there is one, else of the node's view. */
  async takePicture(name: string) {
    const report = join(this.folder, "run.html");
    const address = existsSync(report)
      ? pathToFileURL(report).href
      : (await this.terminals.at(-1)!.logged(/http:\S+\//))[0];
    const browser = await launchChromium();
    const page = await browser.newPage({ viewport: { width: 1000, height: 660 } });
    await page.goto(address);
    await page.waitForTimeout(4000);
    await page.screenshot({ path: join(import.meta.dirname, `../../docs/images/${name}.png`) });
    await browser.close();
  }
}

function interrupt(child: Child) {
  if (!child.hasExited) process.kill(-child.process.pid!, "SIGINT");
  return child.exited;
}

/**
 * Runs each `sh` block in turn, with `home` as `~`. Beside the words that `testExamples` knows, a fence may have:
 * `terminal`, which is left running to the end; `repeat`, which is run until its output is right; and `picture=NAME`.
 * Output need only contain what is shown.
 */
export async function follow(page: string, home: string, env: NodeJS.ProcessEnv) {
  const npm = { npm_config_userconfig: join(homedir(), ".npmrc"), npm_config_cache: join(homedir(), ".npm") };
  const reader = new Reader(home, { ...npm, ...env, HOME: home, PWD: home, NO_COLOR: "1" });
  const blocks = fencedBlocks(page);
  try {
    for (const [index, block] of blocks.entries()) {
      const file = setting(block, "file");
      if (file) writeFileSync(join(reader.folder, file), block.code);
      if (block.language !== "sh" || block.words.includes("skip")) continue;
      const next = blocks[index + 1];
      const shown = outputPattern(`...${next?.words.includes("output") ? next.code : ""}...`);
      if (block.words.includes("terminal")) {
        reader.terminals.push(reader.open(block));
        await reader.terminals.at(-1)!.logged(shown);
        continue;
      }
      let story = "";
      await until(
        () => story,
        async () => {
          const { code, child } = await reader.run(block);
          const logs = [child, ...reader.terminals].map(({ stdout, stderr }) => (stdout + stderr).slice(-3000));
          story = `${page}:${block.line}, which exited with ${code}:\n${logs.join("\n")}`;
          const isRight = code === Number(setting(block, "exit") ?? 0) && shown.test(child.stdout);
          assert(isRight || block.words.includes("repeat"), story);
          return isRight;
        },
      );
      const picture = setting(block, "picture");
      if (picture && process.env.WAYFRONT_PICTURES) await reader.takePicture(picture);
    }
  } finally {
    await Promise.all(reader.terminals.map(interrupt));
  }
}
