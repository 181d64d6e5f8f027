import { execFileSync } from "node:child_process";
import { basename } from "node:path";
import { InputError } from "../common/input-error.js";

const SHOWN_LINES = 15;

/** Runs an installer or a compiler quietly and returns its output. If it fails, the error has its last lines. */
export function runTool(
  command: string,
  args: string[],
  options: { env?: NodeJS.ProcessEnv; cwd?: string } = {},
): string {
  try {
    return execFileSync(command, args, { ...options, encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 28 });
  } catch (error) {
    const { code, stdout, stderr } = error as { code?: string; stdout?: string; stderr?: string };
    if (code === "ENOENT") throw new InputError(`${command} is not installed.`);
    const lines = `${stdout ?? ""}${stderr ?? ""}`.trim().split("\n");
    throw new InputError(`${basename(command)} failed:\n${lines.slice(-SHOWN_LINES).join("\n")}`);
  }
}
