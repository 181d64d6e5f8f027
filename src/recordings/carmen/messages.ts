import { transformOf } from "../../geometry/rigid.js";
import { encode } from "../../messages/codec.js";
import { headerOf, poseMessageOf } from "../../messages/convert.js";
import { definitionText } from "../../messages/definitions.js";
import { ODOMETRY, SCAN, TF } from "../../messages/types.js";
import type { Channel } from "../storage.js";
import type { ScanLine } from "./lines.js";

/** In the order in which a scan's messages are given, so that its pose is known before it. */
export const CHANNEL_IDS = { mount: 0, transform: 1, odometry: 2, scan: 3 } as const;

/** CARMEN's own default. Lasers of the time report "no return" as this or as about 81.9. */
const USUAL_MAX_RANGE_METRES = 50;
const MIN_RANGE_METRES = 0.02;

export function carmenChannels(): Map<number, Channel> {
  const channel = (name: string, type: string, latched = false): Channel => {
    return { name, type, latched, definition: definitionText(type), toCdr: (cdr) => cdr };
  };
  return new Map([
    [CHANNEL_IDS.mount, channel("/tf_static", TF, true)],
    [CHANNEL_IDS.transform, channel("/tf", TF)],
    [CHANNEL_IDS.odometry, channel("/odom", ODOMETRY)],
    [CHANNEL_IDS.scan, channel("/scan", SCAN)],
  ]);
}

/** The message that a scan line gives on one channel. `settings` holds the log's numeric PARAM lines. */
export function cdrOf(
  channelId: number,
  scan: ScanLine,
  timeNs: bigint,
  settings: ReadonlyMap<string, number>,
): Uint8Array {
  const aheadMetres = settings.get("robot_frontlaser_offset") ?? 0;
  const { x, y, yaw } = scan.laser;
  const robot = { x: x - aheadMetres * Math.cos(yaw), y: y - aheadMetres * Math.sin(yaw), yaw };
  const inMap = { header: headerOf("map", timeNs), child_frame_id: "base_link" };
  switch (channelId) {
    case CHANNEL_IDS.mount: {
      const transform = transformOf({ x: aheadMetres, y: 0, yaw: 0 });
      return encode(TF, {
        transforms: [{ header: headerOf("base_link", timeNs), child_frame_id: "laser", transform }],
      });
    }
    case CHANNEL_IDS.transform:
      return encode(TF, { transforms: [{ ...inMap, transform: transformOf(robot) }] });
    case CHANNEL_IDS.odometry:
      return encode(ODOMETRY, { ...inMap, pose: { pose: poseMessageOf(robot) } });
    default:
      return encodeScan(scan.ranges, scan.sensor ?? frontLaser(scan.ranges.length, settings), timeNs);
  }
}

type Sensor = NonNullable<ScanLine["sensor"]>;

/** 181 and 361 beams span the whole field of view, and 180 and 360 are the same without the last. */
function frontLaser(beams: number, settings: ReadonlyMap<string, number>): Sensor {
  const stated = settings.get("laser_front_laser_fov") || Math.PI;
  const span = stated > 2 * Math.PI + 0.01 ? (stated * Math.PI) / 180 : stated;
  const maxRangeMetres = settings.get("robot_front_laser_max") || USUAL_MAX_RANGE_METRES;
  return { firstAngle: -span / 2, angleStep: span / Math.max(1, beams - (beams % 2)), maxRangeMetres };
}

function encodeScan(
  readings: readonly string[],
  { firstAngle, angleStep, maxRangeMetres }: Sensor,
  timeNs: bigint,
): Uint8Array {
  const ranges = new Float32Array(readings.length);
  for (let beam = 0; beam < ranges.length; beam++) {
    const metres = Number(readings[beam]);
    ranges[beam] = metres >= maxRangeMetres ? Infinity : metres;
  }
  return encode(SCAN, {
    header: headerOf("laser", timeNs),
    angle_min: firstAngle,
    angle_max: firstAngle + angleStep * (ranges.length - 1),
    angle_increment: angleStep,
    range_min: MIN_RANGE_METRES,
    range_max: maxRangeMetres,
    ranges,
  });
}
