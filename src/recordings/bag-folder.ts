import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, win32 } from "node:path";
import { InputError } from "../common/input-error.js";
import { withFileErrors } from "../files/file-errors.js";
import type { Warn } from "../files/warnings.js";
import type { YamlFile } from "../files/yaml.js";

const METADATA = "metadata.yaml";
const ROOT_KEY = "rosbag2_bagfile_information";
const PACKED = /\.(zstd?|gz)$/;
const STORAGE = /\.(db3|mcap|bag|bag\.active|log|clf)(\.(zstd?|gz))?$/;
/** ROS 1 puts each split's own date before its number. */
const SPLIT_SUFFIX = /(_\d{4}(-\d\d){5})?_\d+$/;
/** Newer rosbag2 puts the number first, and each split's own date last. */
const NUMBERED_SPLIT = /^(\d+)_(.*?)_?\d{4}(?:[-_T]?\d\d){2,5}$/;

/** Whether a folder with these files is meant as a recording. */
export const holdsRecording = (names: readonly string[]): boolean =>
  names.some((name) => name === METADATA || STORAGE.test(name));

/** The files that hold a recording's messages, in the order written, and any metadata beside them. */
export async function findFiles(path: string, warn: Warn): Promise<{ storage: string[]; metadata?: string }> {
  const stats = withFileErrors("read", path, () => statSync(path));
  if (stats.isFile() && basename(path) !== METADATA) return { storage: [path] };
  if (!stats.isFile() && !stats.isDirectory()) {
    throw new InputError(`${path} is a pipe or a device, and a recording is read more than once. Save it to a file.`);
  }
  const folder = stats.isFile() ? dirname(path) : path;
  const present = withFileErrors("read", folder, () => readdirSync(folder));
  const metadata = present.includes(METADATA) ? join(folder, METADATA) : undefined;
  const listed = metadata && (await readListedNames(metadata, warn));
  const names = listed ? keepPresent(listed, folder, warn) : findSplits(present, folder);
  return { storage: names.map((name) => join(folder, name)), metadata };
}

/** Only the list of files is taken from the metadata. Topics and counts come from the files, which cannot be stale. */
async function readListedNames(path: string, warn: Warn): Promise<string[] | undefined> {
  const { readYaml } = await import("../files/yaml.js");
  let file: YamlFile | undefined;
  try {
    file = readYaml(path);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  const bag = (file?.value as Record<string, Record<string, unknown>> | undefined)?.[ROOT_KEY];
  const listed = bag?.relative_file_paths;
  if (file === undefined || !Array.isArray(listed) || listed.length === 0) {
    return void warn(`${path} is damaged or lists no files, so the files beside it are read without it.`);
  }
  const compression = String(bag?.compression_format ?? "");
  if (!["", "none", "zstd"].includes(compression.toLowerCase())) {
    throw file.errorAt(
      [ROOT_KEY, "compression_format"],
      `The compression "${compression}" is unknown. Use "ros2 bag convert" to make it zstd or none.`,
    );
  }
  // Older versions give paths from the folder's parent, and folders get renamed.
  return [...new Set(listed.map((name) => win32.basename(String(name))))];
}

function keepPresent(listed: string[], folder: string, warn: Warn): string[] {
  const find = (name: string) =>
    [name, name.replace(PACKED, ""), `${name}.zstd`].find((candidate) => existsSync(join(folder, candidate)));
  const missing = listed.filter((name) => find(name) === undefined);
  const complaint = `${join(folder, METADATA)} lists ${missing.slice(0, 3).join(", ")}, which the folder lacks`;
  if (missing.length === listed.length) {
    throw new InputError(`${complaint}. Copy the whole folder, or name a storage file itself.`);
  }
  if (missing.length > 0) warn(`${complaint}: ${missing.length} of its ${listed.length} files are left out.`);
  return listed.flatMap((name) => find(name) ?? []);
}

function findSplits(present: string[], folder: string): string[] {
  // A file lies beside its packed twin when packing was interrupted, and is then the whole one.
  const isTwin = (name: string): boolean => PACKED.test(name) && present.includes(name.replace(PACKED, ""));
  const candidates = present.filter((name) => STORAGE.test(name) && !name.startsWith(".") && !isTwin(name));
  const bags = candidates.filter((name) => !/\.(log|clf)/.test(STORAGE.exec(name)?.[0] ?? ""));
  const names = (bags.length > 0 ? bags : candidates).sort(new Intl.Collator("en", { numeric: true }).compare);
  if (names.length === 0) {
    throw new InputError(`${folder} holds no .db3, .mcap or .bag file. Name a recording, or the folder that holds it.`);
  }
  if (!areOneRecording(names.map((name) => name.replace(STORAGE, "")))) {
    throw new InputError(
      `${folder} holds several recordings, such as ${names[0]} and ${names.at(-1)}. Name one of them.`,
    );
  }
  return names;
}

function areOneRecording(stems: readonly string[]): boolean {
  const distinct = (values: readonly unknown[]): number => new Set(values).size;
  if (distinct(stems.map((stem) => stem.replace(SPLIT_SUFFIX, ""))) === 1) return true;
  const splits = stems.map((stem) => NUMBERED_SPLIT.exec(stem)).filter((split) => split !== null);
  // Two runs under one name each count from 0.
  return (
    distinct(splits.map(([, number]) => number)) === stems.length && distinct(splits.map(([, , name]) => name)) === 1
  );
}
