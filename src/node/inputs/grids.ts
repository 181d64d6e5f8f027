import { InputError } from "../../common/input-error.js";
import { provenanceOf } from "../../costmap/static-layer.js";
import type { GridPatch, OccupancyGrid } from "../../costmap/types.js";
import { compose, IDENTITY, poseOf, transformOf } from "../../geometry/rigid.js";
import type { Pose } from "../../geometry/types.js";
import { decode } from "../../messages/codec.js";
import { GRID } from "../../messages/types.js";
import { INPUTS } from "../names.js";
import type { NodeHandle } from "../node-handle.js";
import type { Frames } from "./frames.js";
import type { Input, InputContext } from "./input.js";
import { RetainedGrid } from "./retained-grid.js";

/** A patch travels on another topic than its map and is far smaller, so it can arrive first by up to this long. */
const OVERTAKING_SECONDS = 2;
const MAX_RECENT_PATCHES = 256;

/** A map or a mask, in any frame that TF links to the global one. */
export class GridInput implements Input {
  /** Why the newest grid cannot be placed yet. */
  problem: string | undefined;
  /** Set while there can be no path without it: what it is, in words that follow "waiting for". */
  requiredAs: string | undefined;
  readonly #what: string;
  readonly #handle: NodeHandle;
  readonly #frames: Frames;
  readonly #onGrid: (grid: OccupancyGrid) => void;
  #topicName: string | undefined;
  #placed: { grid: RetainedGrid; origin: Pose } | undefined;
  #pending: RetainedGrid | undefined;
  #recentPatches: { patch: GridPatch; heardSeconds: number }[] = [];

  /** `onGrid` is given the grid in the global frame, with all patches so far. */
  constructor(what: string, { handle, frames }: InputContext, onGrid: (grid: OccupancyGrid) => void) {
    this.#what = what;
    this.#handle = handle;
    this.#frames = frames;
    this.#onGrid = onGrid;
    frames.listener.on("jump", () => this.#forgetStamps());
  }

  get newest(): RetainedGrid | undefined {
    return this.#pending ?? this.#placed?.grid;
  }

  get holdUp(): string | undefined {
    if (this.#isWaiting) return `the ${this.#what}'s transform (${this.problem})`;
    return this.newest ? undefined : this.requiredAs;
  }

  /** A grid waits, and planning without it would be wrong: it is the first, or the last one's transform has stopped too. */
  get #isWaiting(): boolean {
    return this.#pending !== undefined && (!this.#placed || this.#placed.grid.frame === this.#pending.frame);
  }

  /** `check` may refuse a grid, by throwing `InputError`. Returns a function that stops listening. */
  listen(topicName: string, check?: (grid: RetainedGrid) => void): () => void {
    const stop = this.#handle.subscribe({ ...INPUTS.map, name: topicName }, (cdr) => {
      const grid = new RetainedGrid(decode(GRID, cdr), this.#what);
      check?.(grid);
      this.setGrid(grid);
      if (!this.problem) return;
      this.#handle.warn(`The grid on ${topicName} must wait, because ${this.problem}.`);
      // The path is withdrawn at once, and not at the next tick.
      this.#frames.listener.emit("update");
    });
    this.#topicName = topicName;
    return stop;
  }

  check(): string | undefined {
    return this.#topicName && this.#handle.checkType({ name: this.#topicName, type: GRID });
  }

  /** A last grid in another frame stays in use until this one can be placed. */
  setGrid(grid: RetainedGrid): void {
    this.#applyOvertakers(grid);
    this.#pending = grid;
    this.retry();
  }

  /** Returns the patch if it is for the grid in use. Throws `InputError` with nothing changed. */
  applyPatch(patch: GridPatch): GridPatch | undefined {
    this.#remember(patch);
    const pending = this.#pending;
    const isForPending = this.#isWaiting || provenanceOf(patch.header).frame === pending?.frame;
    if (this.#placed && !isForPending) return this.#placed.grid.applyPatch(patch);
    if (!pending) throw new InputError("A patch arrived before any map. Send a whole map first.");
    pending.applyPatch(patch);
    return undefined;
  }

  retry(): void {
    if (!this.#pending) return;
    const origin = this.#originOf(this.#pending);
    this.problem = typeof origin === "string" ? origin : undefined;
    if (typeof origin === "string") return;
    this.#placed = { grid: this.#pending, origin };
    this.#pending = undefined;
    this.resend();
  }

  /** Moves a grid whose own frame has drifted by half a cell. */
  followFrame(): void {
    const placed = this.#placed;
    const origin = placed && this.#originOf(placed.grid);
    if (!placed || typeof origin !== "object") return;
    const { width, height, metresPerCell } = placed.grid.geometry;
    const shiftCells = Math.hypot(origin.x - placed.origin.x, origin.y - placed.origin.y) / metresPerCell;
    const swingCells = Math.abs(2 * Math.sin((origin.yaw - placed.origin.yaw) / 2)) * Math.hypot(width, height);
    if (shiftCells + swingCells < 0.5) return;
    placed.origin = origin;
    this.resend();
  }

  resend(): void {
    if (this.#placed) this.#onGrid(this.#placed.grid.toGrid(this.#placed.origin));
  }

  forgetPlacement(): void {
    this.#pending ??= this.#placed?.grid;
    this.#placed = undefined;
  }

  /** For when time has gone back. */
  #forgetStamps(): void {
    this.#placed?.grid.forgetStamp();
    this.#pending?.forgetStamp();
    this.#recentPatches = [];
  }

  #originOf({ frame, geometry }: RetainedGrid): Pose | string {
    const found = this.#frames.latest(frame);
    if ("problem" in found) return found.problem;
    return found.transform === IDENTITY
      ? geometry.origin
      : poseOf(compose(found.transform, transformOf(geometry.origin)));
  }

  #remember(patch: GridPatch): void {
    const heardSeconds = this.#frames.listener.nowSeconds();
    const recent = this.#recentPatches;
    recent.push({ patch, heardSeconds });
    if (recent.length > MAX_RECENT_PATCHES) recent.shift();
    while (this.newest && recent[0].heardSeconds < heardSeconds - OVERTAKING_SECONDS) recent.shift();
  }

  /** Writes in the patches that were made for this grid but came before it. Only stamps can tell. */
  #applyOvertakers(grid: RetainedGrid): void {
    const nowSeconds = this.#frames.listener.nowSeconds();
    const previous = this.newest;
    if (grid.stampSeconds <= (previous?.stampSeconds ?? 0)) return;
    for (const { patch, heardSeconds } of this.#recentPatches) {
      const leadSeconds = provenanceOf(patch.header).stampSeconds - grid.stampSeconds;
      // A first map may be latched, old and slow to be discovered. A later one that far behind is on another clock.
      const isRecent = Math.max(leadSeconds, nowSeconds - heardSeconds) <= OVERTAKING_SECONDS;
      if (leadSeconds <= 0 || (previous && !isRecent)) continue;
      try {
        grid.applyPatch(patch);
      } catch {
        // It was answered, or warned of, when it arrived.
      }
    }
  }
}
