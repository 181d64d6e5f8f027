import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { shown } from "../common/arguments.js";
import { InputError } from "../common/input-error.js";

/** The path that a caller means. No shell has expanded its `~/`, and a module names a file beside it by a URL. */
export function pathOf(given: string | URL): string {
  if (typeof given === "string") return given.startsWith("~/") ? join(homedir(), given.slice(2)) : given;
  if (given instanceof URL && given.protocol === "file:") return fileURLToPath(given);
  throw new InputError(
    `${given instanceof URL ? given : shown(given)} does not name a file. Give a path, or a file: URL.`,
  );
}
