import { quote, rounded } from "../../common/words.js";
import type { SourceOptions } from "../../costmap/options.js";
import type { LaserScan } from "../../costmap/types.js";
import type { Transform } from "../../geometry/types.js";
import type { SourceSettings } from "../../parameters/settings.js";
import type { Reading } from "../engine/protocol.js";

/** A sensor has gone silent after this long, or after this many of its usual periods if that is longer. */
const SILENCE_SECONDS = 2;
const SILENT_PERIODS = 5;
/** How long a listed sensor has to be discovered. */
const START_SECONDS = 5;
const MAX_FRAMES = 16;
/** Of the sine of half a laser's tilt: about 2°. */
const LEVEL = 0.017;

interface Pulse {
  heardSeconds: number;
  periodSeconds: number;
  /** When it last gave a reading that could mark or clear. */
  usefulSeconds: number;
  /** Why its settings leave it blind. */
  blindness?: string;
}

/** Notices when a source's sensors, one for each frame, stop telling the planner anything. */
export class SensorHealth {
  count = 0;
  readonly #pulses = new Map<string, Pulse>();
  #watchedSeconds = 0;

  hear(frame: string, reading: Reading, nowSeconds: number): void {
    this.count++;
    const pulse = this.#pulses.get(frame) ?? { heardSeconds: nowSeconds, periodSeconds: 0, usefulSeconds: nowSeconds };
    const gapSeconds = nowSeconds - pulse.heardSeconds;
    pulse.periodSeconds = pulse.periodSeconds === 0 ? gapSeconds : 0.8 * pulse.periodSeconds + 0.2 * gapSeconds;
    pulse.heardSeconds = nowSeconds;
    if ("cloud" in reading || hasBeam(reading.scan)) pulse.usefulSeconds = nowSeconds;
    if (this.#pulses.size < MAX_FRAMES) this.#pulses.set(frame, pulse);
  }

  /** Checks a laser's settings against where it is. */
  notePlacement(frame: string, scan: LaserScan, { translation, rotation }: Transform, options: SourceOptions): void {
    const pulse = this.#pulses.get(frame);
    if (!pulse) return;
    const { minHeightMetres = -Infinity, maxHeightMetres = Infinity, obstacleMaxRangeMetres, marking = true } = options;
    const tilt = Math.min(Math.hypot(rotation.x, rotation.y), Math.hypot(rotation.z, rotation.w));
    const isOutOfBand = tilt < LEVEL && (translation.z < minHeightMetres || translation.z > maxHeightMetres);
    if (isOutOfBand)
      pulse.blindness = `it is ${rounded(translation.z)} m high. Set min_obstacle_height and max_obstacle_height around that`;
    else if (marking && scan.range_min >= obstacleMaxRangeMetres) {
      pulse.blindness = `its range_min is ${rounded(scan.range_min)} m. Set obstacle_max_range above that`;
    } else pulse.blindness = undefined;
  }

  /** For when time has gone back. */
  restart(nowSeconds: number): void {
    for (const pulse of this.#pulses.values()) pulse.heardSeconds = pulse.usefulSeconds = nowSeconds;
  }

  /** Of the sensor that has been quiet longest. */
  ageSeconds(nowSeconds: number): number | undefined {
    const heard = Array.from(this.#pulses.values(), ({ heardSeconds }) => heardSeconds);
    return heard.length > 0 ? nowSeconds - Math.min(...heard) : undefined;
  }

  /** What is wrong, in a sentence. Call it once a second. */
  check({ name, isListed }: SourceSettings, topic: string, nowSeconds: number): string | undefined {
    if (++this.#watchedSeconds >= START_SECONDS && isListed && this.count === 0) {
      return `Nothing has come from ${name} on ${topic}, so paths ignore what it would see. Check its driver and its topic.`;
    }
    for (const [frame, { heardSeconds, periodSeconds, usefulSeconds, blindness }] of this.#pulses) {
      const sensor = `The sensor ${quote(frame)} on ${topic}`;
      const limitSeconds = Math.max(SILENCE_SECONDS, SILENT_PERIODS * periodSeconds);
      const advice = "so paths ignore what is new there. Check its driver";
      if (nowSeconds - heardSeconds > limitSeconds) {
        return `${sensor} has been silent for ${rounded(nowSeconds - heardSeconds, 0)} s, ${advice}.`;
      }
      if (heardSeconds - usefulSeconds > limitSeconds) return `${sensor} sends no valid range, ${advice}.`;
      if (blindness) return `${sensor} can mark nothing, because ${blindness}.`;
    }
    return undefined;
  }
}

function hasBeam({ ranges, range_min }: LaserScan): boolean {
  for (let beam = 0; beam < ranges.length; beam++) if (ranges[beam] >= range_min && ranges[beam] > 0) return true;
  return false;
}
