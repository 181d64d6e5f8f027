import { InputError } from "../../common/input-error.js";
import type { Warn } from "../../files/warnings.js";
import type { Point } from "../../geometry/types.js";
import type { FileReader } from "../file-reader.js";
import { at, cutShort, type Entry, type OpenStorage, Survey, untilDamage } from "../storage.js";
import { linesOf, parseScan } from "./lines.js";
import { CHANNEL_IDS, carmenChannels, cdrOf } from "./messages.js";
import { advancingTimes } from "./times.js";

const SCANS_PER_BLOCK = 128;

interface ScanPlace {
  readonly offset: number;
  readonly end: number;
  readonly seconds: number;
  readonly laser: Point;
}

/** ODOM lines are left out: in a corrected log they still drift, and they would pull the robot away from its scans. */
export const open: OpenStorage = async (file, warn) => {
  const { scans, settings } = findScans(file, warn);
  const { timesNs, stalled, isPaced } = advancingTimes(scans);
  if (isPaced) warn(`${file.name} has no usable timestamps, so its scans are timed as if the robot drove at 1 m/s.`);
  else if (stalled > 0)
    warn(`${file.name}: ${stalled} of its timestamps do not advance. The order of the file is kept.`);

  const channelIdsOf = (scan: number): number[] => Object.values(CHANNEL_IDS).slice(scan === 0 ? 0 : 1);
  const survey = new Survey();
  for (let first = 0; first < scans.length; first += SCANS_PER_BLOCK) {
    const indexes = scans.slice(first, first + SCANS_PER_BLOCK).map((_, index) => first + index);
    const read = (wantedIds: ReadonlySet<number>): Entry[] =>
      indexes.flatMap((index) => {
        const scan = parseScan(file.subarray(scans[index].offset, scans[index].end).toString().trim());
        const timeNs = timesNs[index];
        return channelIdsOf(index)
          .filter((channelId) => wantedIds.has(channelId))
          .map((channelId) => ({ channelId, timeNs, payload: cdrOf(channelId, scan, timeNs, settings) }));
      });
    const entries = indexes.flatMap((index) =>
      channelIdsOf(index).map((channelId) => ({ channelId, timeNs: timesNs[index] })),
    );
    survey.add(`the lines from byte ${scans[first].offset}`, read, entries);
  }
  return { channels: carmenChannels(), counts: survey.counts, blocks: survey.blocks };
};

function findScans(file: FileReader, warn: Warn): { scans: ScanPlace[]; settings: Map<string, number> } {
  const settings = new Map<string, number>();
  // Newer logs hold each scan in both forms, and ROBOTLASER1 also describes the sensor.
  const byKind = new Map<string, ScanPlace[]>([
    ["ROBOTLASER1", []],
    ["FLASER", []],
  ]);
  let number = 0;
  for (const { text, offset, end, isWhole } of linesOf(file)) {
    number++;
    const [kind, name, value] = text.split(/\s+/, 3);
    if (kind === "PARAM" && Number.isFinite(Number(value))) settings.set(name, Number(value));
    const scans = byKind.get(kind);
    if (scans === undefined) continue;
    const [scan] = isWhole ? [at(`line ${number}`, () => parseScan(text))] : untilDamage(() => [parseScan(text)]);
    if (scan === undefined) warn(cutShort(file.name, file.length));
    else scans.push({ offset, end, seconds: scan.seconds, laser: scan.laser });
  }
  const scans = [...byKind.values()].find((found) => found.length > 0);
  if (scans !== undefined) return { scans, settings };
  throw new InputError(
    `${file.name} is a CARMEN log with no FLASER or ROBOTLASER1 line. Name a log that has laser scans.`,
  );
}
