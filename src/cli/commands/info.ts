import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { InputError } from "../../common/input-error.js";
import { readHead, unpackHead } from "../../files/bytes.js";
import { withFileErrors } from "../../files/file-errors.js";
import { peekText } from "../../files/text.js";
import { imageFormatOf } from "../../maps/read-image.js";
import { holdsRecording } from "../../recordings/bag-folder.js";
import { recognise } from "../../recordings/formats.js";
import { isZstd } from "../../recordings/zstd-frames.js";
import { addJsonOption } from "../options.js";
import { printJson, printLines } from "../output.js";

const EXAMPLES = `
Examples:
  wayfront info depot.yaml
  wayfront info my_bag
  wayfront info run.mcap --json

For a recording it also prints a replay command that would work, or what is missing for one.`;

export function define(command: Command): void {
  command.argument("<path>", "a map, a rosbag2 folder or file, a ROS 1 bag or a CARMEN log");
  addJsonOption(command)
    .addHelpText("after", EXAMPLES)
    .action(async (path: string, options: { json?: boolean }) => {
      const { describe } = await (kindOf(path) === "map" ? import("../info/map.js") : import("../info/recording.js"));
      const { facts, lines } = await describe(path);
      if (options.json) printJson(facts);
      else printLines(lines);
    });
}

/** By content where that tells. Otherwise by name, so that the error is the one for what the file was meant to be. */
function kindOf(path: string): "map" | "recording" {
  const stats = withFileErrors("read", path, () => statSync(path));
  if (stats.isDirectory()) refuseMapFolder(path);
  if (!stats.isFile()) return stats.isDirectory() ? "recording" : "map";
  const head = unpackHead(readHead(path));
  const text = peekText(head);
  if (isZstd(head) || recognise(head) || text.includes("rosbag2_bagfile_information")) return "recording";
  if (imageFormatOf(path) || /\b(occupied|free)_thresh\b/.test(text)) return "map";
  if (/(\.(db3|mcap|bag)(\.\w+)?|\bmetadata\.yaml)$/i.test(path)) return "recording";
  if (/\.ya?ml$/i.test(path)) return "map";
  throw new InputError(
    `${path} is neither a map nor a recording: its first bytes match no known format. Name a map's YAML file, ` +
      "a Moving AI map, a rosbag2 folder, a .db3 or .mcap file, a ROS 1 bag or a CARMEN log.",
  );
}

/** A recording is often named by its folder, and a map never is. */
function refuseMapFolder(folder: string): void {
  const names = withFileErrors("read", folder, () => readdirSync(folder)).sort();
  const map = names.find((name) => /\.(ya?ml|map)$/i.test(name));
  if (map === undefined || holdsRecording(names)) return;
  throw new InputError(`${folder} holds no recording. For a map, name its file, such as ${join(folder, map)}.`);
}
