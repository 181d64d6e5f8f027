import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** Where npm puts packages in a prefix. */
export const MODULES_FOLDER = "lib/node_modules";

/** The sourced ROS 2 prefixes, overlays first. */
export function amentPrefixes(): string[] {
  return (process.env.AMENT_PREFIX_PATH ?? "").split(delimiter).filter((prefix) => prefix !== "");
}

/** The file or folder at `path` in the first prefix that has one. */
export function findInPrefixes(path: string): string | undefined {
  return amentPrefixes()
    .map((prefix) => join(prefix, path))
    .find((candidate) => existsSync(candidate));
}

export const isRosSourced = (): boolean => Boolean(process.env.ROS_DISTRO) && amentPrefixes().length > 0;
