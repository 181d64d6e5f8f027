import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { claimDomain } from "../../../scripts/ros/environment.js";
import { Child } from "./child.js";
import { Peer } from "./peer.js";

const CLI = join(import.meta.dirname, "../../../dist/cli/main.js");

/** Processes in a DDS domain of their own, on loopback. Free of vitest, so that benchmarks and scripts can use it. */
export class World {
  readonly children: Child[] = [];

  private constructor(
    readonly env: NodeJS.ProcessEnv,
    private readonly release: () => void,
  ) {}

  /** `environment` is an installation's: see scripts/ros/installations.ts. */
  static async open(environment: NodeJS.ProcessEnv) {
    const { variables, release } = await claimDomain();
    const logs = mkdtempSync(join(tmpdir(), "wayfront-logs-"));
    return new World({ ...environment, ...variables, ROS_LOG_DIR: logs, PYTHONDONTWRITEBYTECODE: "1" }, () => {
      rmSync(logs, { recursive: true, force: true });
      release();
    });
  }

  /** Any command. */
  start(command: string[], keepsStdout = true) {
    const child = new Child(command, this.env, keepsStdout);
    this.children.push(child);
    return child;
  }

  /** The compiled `wayfront node`. */
  node(args: string[] = []) {
    return this.start([process.execPath, CLI, "node", ...args]);
  }

  python(file: string, args: string[] = []) {
    return this.start(["python3", "-u", file, ...args]);
  }

  /** `args` is its command line: `--ros-args -r __ns:=/a`, say. */
  peer(args: string[] = []) {
    return new Peer(this.start(["python3", join(import.meta.dirname, "peer.py"), ...args], false));
  }

  async close() {
    await Promise.all(this.children.map((child) => child.stop()));
    this.release();
  }
}
