import { InputError } from "../../common/input-error.js";
import { poseOf, transformOf } from "../../geometry/rigid.js";
import type { Goal } from "../../replanner/types.js";
import type { Change } from "../planning/protocol.js";
import type { FramedPose, Frames } from "./frames.js";

/** The goal. One in another frame is transformed once, so it stays put when that frame drifts or drives on. */
export class GoalInput {
  /** In the global frame. */
  current: Goal | undefined;
  /** Why the newest goal cannot be placed yet. Until it can, the last one stands. */
  problem: string | undefined;
  isMissionDriven = false;
  readonly #frames: Frames;
  readonly #onGoal: (change: Change) => void;
  #pending: FramedPose | undefined;
  #id = 0;

  constructor(frames: Frames, onGoal: (change: Change) => void) {
    this.#frames = frames;
    this.#onGoal = onGoal;
  }

  hear(goal: FramedPose): void {
    if (this.isMissionDriven)
      throw new InputError("The mission sets the goal. To set your own, start without mission_file.");
    this.#pending = goal;
    this.retry();
  }

  set(goal: Goal | undefined): void {
    this.#pending = this.problem = undefined;
    this.current = goal;
    this.#id++;
    this.resend();
  }

  resend(): void {
    this.#onGoal({ kind: "goal", goal: this.current, id: this.#id });
  }

  retry(): void {
    if (!this.#pending) return;
    const found = this.#frames.place(this.#pending);
    if ("problem" in found) this.problem = found.problem;
    else this.set(poseOf(found.transform));
  }

  /** For when the global frame has changed. */
  forgetPlacement(oldFrame: string): void {
    const pending =
      this.#pending ??
      (this.current && {
        frame: oldFrame,
        stampSeconds: 0,
        transform: transformOf({ ...this.current, yaw: this.current.yaw ?? 0 }),
      });
    this.set(undefined);
    this.#pending = pending;
  }
}
