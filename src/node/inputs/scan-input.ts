import { InputError } from "../../common/input-error.js";
import { checkScan } from "../../costmap/observation.js";
import { frameName, secondsOf } from "../../messages/convert.js";
import type { ScanMessage } from "../../messages/types.js";
import type { Change } from "../planning/protocol.js";
import { TransformQueue } from "../tf/transform-queue.js";
import type { RobotLocator } from "./robot-locator.js";

const MAX_LASERS = 16;

interface ScanListener {
  onScan(change: Change): void;
  onDrop(problem: string): void;
}

/** Scans, each held until the laser's pose at its stamp is known. */
export class ScanInput {
  droppedCount = 0;
  readonly queue: TransformQueue<ScanMessage>;
  readonly #listener: ScanListener;
  readonly #newest = new Map<string, Change>();

  constructor(locator: RobotLocator, listener: ScanListener) {
    this.#listener = listener;
    this.queue = new TransformQueue({
      tryToPlace: ({ header, angle_min, angle_increment, range_min, range_max, ranges }, waitedSeconds) => {
        const frame = frameName(header.frame_id);
        const found = locator.locateSensor(frame, secondsOf(header.stamp), waitedSeconds);
        if ("problem" in found) return found.problem;
        const scan = { angle_min, angle_increment, range_min, range_max, ranges };
        const change: Change = { kind: "scan", frame, scan, sensorToMap: found.transform };
        if (this.#newest.size < MAX_LASERS || this.#newest.has(frame)) this.#newest.set(frame, change);
        listener.onScan(change);
        return undefined;
      },
      onDrop: (_, problem) => {
        this.droppedCount++;
        listener.onDrop(problem);
      },
    });
  }

  get hasScan(): boolean {
    return this.#newest.size > 0;
  }

  hear(scan: ScanMessage, nowSeconds: number): void {
    if (frameName(scan.header.frame_id) === "") throw new InputError("Its frame_id is empty. Name the laser's frame.");
    checkScan(scan);
    this.queue.push(scan, nowSeconds);
  }

  /** A new engine must not plan through what each laser sees now. */
  resend(): void {
    for (const change of this.#newest.values()) this.#listener.onScan(change);
  }

  forget(): void {
    this.#newest.clear();
  }
}
