import { readFileSync } from "node:fs";
import { dataPath } from "./shared-data.js";

/** The rows of the shared data's catalogue whose first file is in `folder`. Its figures come from other readers. */
export function catalogueRows(folder: string) {
  return readFileSync(dataPath("SOURCES.md"), "utf8")
    .split("\n")
    .filter((line) => line.startsWith(`| \`${folder}/`))
    .map((line) => {
      const [, files, , , , contents] = line.split("|").map((cell) => cell.trim());
      return { path: dataPath(files.split("`")[1]), files, contents };
    });
}
