import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, it } from "vitest";

const folder = join(import.meta.dirname, "../../../shared/data");

export const dataPath = (...parts: string[]) => join(folder, ...parts);

/** A suite that reads real maps, bags or logs. It is skipped, with a notice, where they are absent. */
export function describeWithData(name: string, body: () => void) {
  if (existsSync(folder)) return describe(name, body);
  console.warn(`Skipped "${name}": ../shared/data is absent.`);
  return describe(name, () => it.skip("needs ../shared/data"));
}
