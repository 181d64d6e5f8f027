import type { ReportData } from "../protocol.js";
import { Scene } from "../scene.js";
import { type Display, inflate } from "./display.js";

/** Frames only go forwards, so going back starts from a copy of an earlier scene. Copies may take this much in all. */
const CHECKPOINT_BYTES = 200e6;
const FRAMES_PER_CHECKPOINT = 25;

/** Winds the display's scene to any frame of a report. */
export class Tape {
  readonly #display: Display;
  readonly #frames: ReportData["frames"];
  /** By the index of the last frame in each, in rising order. */
  readonly #checkpoints = new Map<number, Scene>([[-1, new Scene()]]);
  #lastCheckpoint = -1;
  #shown = -1;
  #wanted = -1;
  #isWinding = false;

  constructor(display: Display, frames: ReportData["frames"]) {
    this.#display = display;
    this.#frames = frames;
  }

  async windTo(index: number): Promise<void> {
    this.#wanted = index;
    if (this.#isWinding) return;
    this.#isWinding = true;
    while (this.#shown !== this.#wanted) {
      this.#skipToCheckpoint();
      const frame = await inflate(
        Uint8Array.from(atob(this.#frames[this.#shown + 1][1]), (byte) => byte.charCodeAt(0)),
      );
      // What a repair changed is the difference from the frame before it, not from where the winding began.
      if (this.#shown + 1 === this.#wanted) this.#display.refresh();
      this.#display.apply(frame);
      this.#shown++;
      this.#keepCheckpoint();
    }
    this.#isWinding = false;
    this.#display.redraw();
  }

  #skipToCheckpoint(): void {
    const [index, scene] = [...this.#checkpoints].findLast(([each]) => each < this.#wanted) as [number, Scene];
    if (this.#shown >= index && this.#shown < this.#wanted) return;
    this.#shown = index;
    this.#display.scene = scene.clone();
  }

  #keepCheckpoint(): void {
    const { scene } = this.#display;
    const bytes = scene.map.byteLength + scene.costs.byteLength + scene.field.byteLength;
    const spacing = Math.max(FRAMES_PER_CHECKPOINT, (this.#frames.length * bytes) / CHECKPOINT_BYTES);
    if (this.#shown < this.#lastCheckpoint + spacing) return;
    this.#checkpoints.set(this.#shown, scene.clone());
    this.#lastCheckpoint = this.#shown;
  }
}
