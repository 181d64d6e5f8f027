import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { readyInstallation } from "../ros/installations.js";

export const ROOT = join(import.meta.dirname, "../..");

/** What `npm run` adds would let a check lean on the checkout's packages. */
function outsideNpm(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const added = /^(npm_(package|lifecycle|config_local_prefix|command)|INIT_CWD|NODE_PATH)/;
  const PATH = env.PATH?.split(delimiter).filter((folder) => !folder.includes("node_modules"));
  return {
    ...Object.fromEntries(Object.entries(env).filter(([name]) => !added.test(name))),
    PATH: PATH?.join(delimiter),
  };
}

/** Someone at a shell, in a folder. */
export class User {
  private constructor(
    readonly folder: string,
    readonly env: NodeJS.ProcessEnv,
  ) {}

  static withoutRos(folder: string): User {
    return new User(folder, outsideNpm({ ...process.env, ROS_DISTRO: undefined, AMENT_PREFIX_PATH: undefined }));
  }

  /** Their ROS 2 comes with no rclnodejs, so they see only the `share` folder of each of our prefixes. */
  static async withRos(folder: string): Promise<User> {
    const env = (await readyInstallation()).environment();
    const prefixes = (env.AMENT_PREFIX_PATH ?? "").split(delimiter).map((prefix, index) => {
      const view = join(folder, `.ros-${index}`);
      mkdirSync(view);
      symlinkSync(join(prefix, "share"), join(view, "share"));
      return view;
    });
    return new User(folder, outsideNpm({ ...env, AMENT_PREFIX_PATH: prefixes.join(delimiter) }));
  }

  /** Runs a command, which must exit with `status`. */
  run([command, ...args]: string[], status = 0): { stdout: string; stderr: string } {
    const result = spawnSync(command, args, { cwd: this.folder, env: this.env, encoding: "utf8", maxBuffer: 1 << 28 });
    const output = result.error?.message ?? `${result.stdout}${result.stderr}`.slice(-3000);
    assert(
      result.status === status,
      `${command} ${args.join(" ")} exited with ${result.status}, not ${status}:\n${output}`,
    );
    return result;
  }
}
