import type { Mark, ReportData } from "../protocol.js";
import type { Display } from "./display.js";
import { byId, make, setText } from "./dom.js";
import { formatClock } from "./numbers.js";
import { showHeading } from "./sidebar.js";
import { Tape } from "./tape.js";

/** The timeline of a report: play, scrub, and jump to marks. */
export class Player {
  readonly #display: Display;
  readonly #report: ReportData;
  readonly #tape: Tape;
  readonly #scrubber = byId<HTMLInputElement>("scrubber");
  readonly #endSeconds: number;
  #seconds = 0;
  #frame = 0;
  /** The pending animation frame, while playing. */
  #playing: number | undefined;

  constructor(display: Display, report: ReportData) {
    this.#display = display;
    this.#report = report;
    this.#tape = new Tape(display, report.frames);
    this.#endSeconds = Math.max(report.frames.at(-1)?.[0] ?? 0, report.marks.at(-1)?.seconds ?? 0);
    showHeading(report.title, report.details);
    setText("connection", "Report");
    byId("timeline").hidden = byId("transport").hidden = false;
    byId("events").hidden = report.marks.length === 0;
    for (const mark of report.marks) this.#addMark(mark);
    // A long recording starts at a speed that shows it all in a few minutes.
    byId<HTMLSelectElement>("speed").value = this.#endSeconds > 1200 ? "16" : this.#endSeconds > 300 ? "4" : "1";
    this.#scrubber.max = String(this.#endSeconds);
    this.#scrubber.oninput = () => this.#seek(this.#scrubber.valueAsNumber);
    byId("play").onclick = () => this.togglePause();
    const firstFailure = report.marks.find(({ kind }) => kind === "failure");
    if (firstFailure) this.#jumpTo(firstFailure);
    else this.#seek(report.repairs[0]?.seconds ?? 0);
  }

  togglePause(): void {
    if (this.#playing !== undefined) {
      this.#pause();
      return;
    }
    if (this.#seconds >= this.#endSeconds) this.#seek(0);
    setText("play", "Pause");
    let lastMs: number | undefined;
    const advance = (nowMs: number) => {
      this.#seek(this.#seconds + ((nowMs - (lastMs ?? nowMs)) / 1000) * Number(byId<HTMLSelectElement>("speed").value));
      lastMs = nowMs;
      if (this.#seconds < this.#endSeconds) this.#playing = requestAnimationFrame(advance);
      else this.#pause();
    };
    this.#playing = requestAnimationFrame(advance);
  }

  stepFrame(direction: 1 | -1): void {
    const index = this.#frame + direction;
    this.#pause();
    if (this.#report.frames[index]) this.#seek(this.#report.frames[index][0], index);
  }

  stepMark(direction: 1 | -1): void {
    const beyond = this.#report.marks.filter(({ seconds }) => Math.sign(seconds - this.#seconds) === direction);
    const mark = beyond.at(direction === 1 ? 0 : -1);
    if (mark) this.#jumpTo(mark);
  }

  #pause(): void {
    if (this.#playing !== undefined) cancelAnimationFrame(this.#playing);
    this.#playing = undefined;
    setText("play", "Play");
  }

  #jumpTo(mark: Mark): void {
    this.#pause();
    this.#seek(mark.seconds);
    this.#display.highlight = mark.place;
  }

  #seek(seconds: number, frame = this.#report.frames.findLastIndex(([at]) => at <= seconds)): void {
    this.#seconds = Math.min(seconds, this.#endSeconds);
    this.#frame = Math.min(Math.max(0, frame), this.#report.frames.length - 1);
    this.#scrubber.valueAsNumber = this.#seconds;
    this.#scrubber.ariaValueText = formatClock(this.#seconds);
    setText("clock", `${formatClock(this.#seconds)} / ${formatClock(this.#endSeconds)}`);
    const { repairs } = this.#report;
    this.#display.chart = { repairs, fromSeconds: 0, toSeconds: this.#endSeconds, playheadSeconds: this.#seconds };
    this.#display.highlight = undefined;
    this.#tape.windTo(this.#frame);
  }

  #addMark(mark: Mark): void {
    const button = (...children: (Node | string)[]) => {
      const shape = Object.assign(make("i"), { className: `mark ${mark.kind}` });
      return Object.assign(make("button", shape, ...children), { onclick: () => this.#jumpTo(mark) });
    };
    byId("event-list").append(button(make("time", formatClock(mark.seconds)), make("span", mark.text)));
    // The keyboard reaches the marks through the list.
    const pin = Object.assign(button(), { title: mark.text, tabIndex: -1 });
    pin.style.left = `${(100 * mark.seconds) / (this.#endSeconds || 1)}%`;
    byId("marks").append(pin);
  }
}
