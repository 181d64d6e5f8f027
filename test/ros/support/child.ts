import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { until } from "./until.js";

/** A process whose output is kept. */
export class Child {
  readonly process: ChildProcessWithoutNullStreams;
  readonly exited: Promise<{ code: number | null; signal: string | null }>;
  stdout = "";
  stderr = "";
  hasExited = false;

  constructor(
    readonly command: string[],
    env: NodeJS.ProcessEnv,
    keepsStdout = true,
  ) {
    this.process = spawn(command[0], command.slice(1), { env });
    this.process.stdin.on("error", () => {});
    this.process.on("error", (error) => (this.stderr += error.message));
    if (keepsStdout) this.process.stdout.setEncoding("utf8").on("data", (text) => (this.stdout += text));
    this.process.stderr.setEncoding("utf8").on("data", (text) => (this.stderr += text));
    this.exited = new Promise((resolve) =>
      this.process.on("close", (code, signal) => {
        this.hasExited = true;
        resolve({ code, signal });
      }),
    );
  }

  /** Waits for a line of its output, and fails at once if it exits without one. */
  logged(pattern: RegExp) {
    return until(
      () => `${pattern} in:\n${this.stderr}`,
      () => {
        const match = pattern.exec(this.stderr) ?? pattern.exec(this.stdout);
        if (!match && this.hasExited) throw new Error(`${this.command.join(" ")} exited:\n${this.stderr}`);
        return match;
      },
    );
  }

  /** Asks first, since a killed process leaves its shared memory behind. */
  async stop(signal: NodeJS.Signals = "SIGINT") {
    this.process.kill(signal);
    const timer = setTimeout(() => this.process.kill("SIGKILL"), 20_000);
    return await this.exited.finally(() => clearTimeout(timer));
  }
}
