import { deflateRawSync } from "node:zlib";
import type { Point } from "../geometry/types.js";
import type { PlanEvent, PlanObserver } from "../node/engine/observer.js";
import { FrameEncoder } from "./frame-encoder.js";
import { pageHtml } from "./page-html.js";
import type { Detail, Mark } from "./protocol.js";
import type { Repair } from "./scene.js";
import { type Extras, SceneTap } from "./tap.js";

const FIELD_SAMPLES = 64_000;
const MIN_FRAME_SECONDS = 0.095;
/** Spread over the run, so that a report of any length can be attached to an email. */
const BUDGET_BYTES = 7e6;
/** The share of the budget that is free from the start, for the first whole map. */
const HEAD_START = 0.1;
/** Past the budget, a mark still gets a frame of its own, up to this size. */
const LIMIT_BYTES = 9e6;
/** With no duration given, half the budget is spent by this time. */
const HALF_SPENT_SECONDS = 120;
/** Of a frame's time and repair in the file. */
const OVERHEAD_BYTES = 80;
const MAX_MARKS_OF_A_KIND = 500;

interface ReportOptions {
  readonly title: string;
  readonly details?: readonly Detail[];
  /** The time that the timeline calls zero. The first plan's, unless given. */
  readonly startNs?: bigint;
  readonly durationSeconds?: number;
}

/** Records a run as one self-contained page. */
export class Report implements PlanObserver {
  readonly #options: ReportOptions;
  readonly #tap: SceneTap;
  readonly #encoder = new FrameEncoder();
  readonly #frames: [seconds: number, deflated: string][] = [];
  /** The slowest before each frame. */
  readonly #repairs: Repair[] = [];
  readonly #marks: Record<Mark["kind"], Mark[]> = { blocked: [], switch: [], failure: [] };
  readonly #details: Detail[];
  #unlistedMarks = 0;
  readonly #unframed: Repair[] = [];
  #framed: PlanEvent | undefined;
  #bytes = 0;

  constructor(options: ReportOptions) {
    this.#options = options;
    this.#tap = new SceneTap({ maxFieldSamples: FIELD_SAMPLES, startNs: options.startNs });
    this.#details = [...(options.details ?? [])];
  }

  onPlan(event: PlanEvent, extras?: Extras): void {
    const tap = this.#tap;
    const { status, reason, switched, length } = event.result;
    const isNewStatus = status !== tap.latest?.result.status;
    const repair = tap.note(event, extras);
    if (repair) this.#unframed.push(repair);
    const { seconds } = tap;
    if (isNewStatus && status !== "found" && status !== "waiting")
      this.#mark({ kind: "blocked", seconds, text: reason });
    if (switched) this.#mark({ kind: "switch", seconds, text: `Route switch, ${length.toFixed(0)} m to go` });
    if (((isNewStatus || switched) && this.#bytes < LIMIT_BYTES) || this.#isFrameDue()) this.#addFrame();
  }

  markFailure({ timeNs, text, place }: { timeNs: bigint; text: string; place?: Point }): void {
    this.#mark({ kind: "failure", seconds: this.#tap.secondsAt(timeNs), text, place });
  }

  addDetails(details: readonly Detail[]): void {
    this.#details.push(...details);
  }

  html(): string {
    if (this.#framed !== this.#tap.latest) this.#addFrame();
    const unlisted: Detail[] = this.#unlistedMarks > 0 ? [["Events not listed", String(this.#unlistedMarks)]] : [];
    return pageHtml({
      title: this.#options.title,
      details: [...this.#details, ...unlisted],
      marks: Object.values(this.#marks)
        .flat()
        .sort((a, b) => a.seconds - b.seconds),
      repairs: this.#repairs,
      frames: this.#frames,
    });
  }

  #mark(mark: Mark): void {
    if (this.#marks[mark.kind].length < MAX_MARKS_OF_A_KIND) this.#marks[mark.kind].push(mark);
    else this.#unlistedMarks++;
  }

  #isFrameDue(): boolean {
    const { seconds } = this.#tap;
    const progress = Math.min(1, seconds / (this.#options.durationSeconds || seconds + HALF_SPENT_SECONDS));
    const allowedBytes = BUDGET_BYTES * (HEAD_START + (1 - HEAD_START) * progress);
    return this.#bytes < allowedBytes && seconds >= (this.#frames.at(-1)?.[0] ?? -Infinity) + MIN_FRAME_SECONDS;
  }

  #addFrame(): void {
    const scene = this.#tap.capture();
    const repairs = this.#unframed.splice(0);
    if (repairs.length > 0) {
      const fresh = repairs.findLast((repair) => repair.fresh)?.fresh;
      scene.addRepairs([{ ...repairs[repairs.length - 1], fresh }]);
      this.#repairs.push({ ...repairs.reduce((a, b) => (b.ms > a.ms ? b : a)), fresh });
    }
    const frame = deflateRawSync(this.#encoder.encode(scene)).toString("base64");
    this.#frames.push([this.#tap.seconds, frame]);
    this.#framed = this.#tap.latest;
    this.#bytes += frame.length + OVERHEAD_BYTES;
  }
}
