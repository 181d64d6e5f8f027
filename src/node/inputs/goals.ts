import { InputError } from "../../common/input-error.js";
import { LIMITS } from "../../common/limits.js";
import { poseOf, transformOf } from "../../geometry/rigid.js";
import { decode } from "../../messages/codec.js";
import { readPose } from "../../messages/read.js";
import type { PoseStamped } from "../../messages/types.js";
import { POSE, POSE_ARRAY } from "../../messages/types.js";
import type { Goal } from "../../replanner/types.js";
import { INPUTS } from "../names.js";
import type { FramedPose } from "./frames.js";
import { framedPose } from "./frames.js";
import type { Input, InputContext } from "./input.js";

/** The goal, after any waypoints. Each is transformed once, so it stays put when its frame drifts or drives on. */
export class GoalInput implements Input {
  /** Those still to be reached, in the global frame. */
  current: readonly Goal[] = [];
  /** Why the newest cannot be placed yet. Until they can, the last ones stand. */
  problem: string | undefined;
  /** Why goals on the topics are not taken. */
  refusal: string | undefined;
  readonly #context: InputContext;
  readonly #onGoals: (goals: readonly Goal[], id: number) => void;
  #pending: readonly FramedPose[] | undefined;
  #id = 0;

  constructor(context: InputContext, onGoals: (goals: readonly Goal[], id: number) => void) {
    this.#context = context;
    this.#onGoals = onGoals;
  }

  listen(): void {
    const { handle } = this.#context;
    handle.subscribe(INPUTS.goal, (cdr) => this.#hear([readPose(POSE, cdr)]));
    handle.subscribe(INPUTS.waypoints, (cdr) => {
      const { header, poses } = decode(POSE_ARRAY, cdr);
      if (poses.length === 0 || poses.length > LIMITS.waypoints) {
        throw new InputError(`It has ${poses.length} poses. Give 1 to ${LIMITS.waypoints}, or call cancel_goal.`);
      }
      this.#hear(poses.map((pose) => ({ header, pose })));
    });
  }

  set(goals: readonly Goal[]): void {
    this.#pending = this.problem = undefined;
    this.current = goals;
    this.#id++;
    this.resend();
  }

  /** Forgets the waypoints that have been passed, so that a new engine does not go back to them. */
  keepLast(count: number, id = this.#id): void {
    if (id === this.#id && count < this.current.length) this.current = this.current.slice(-count);
  }

  /** The goal itself, if this is still its id. */
  lastOf(id: number | undefined): Goal | undefined {
    return id === this.#id ? this.current.at(-1) : undefined;
  }

  resend(): void {
    this.#onGoals(this.current, this.#id);
  }

  retry(): void {
    if (!this.#pending) return;
    const goals: Goal[] = [];
    for (const pose of this.#pending) {
      const found = this.#context.frames.place(pose);
      if ("problem" in found) {
        this.problem = found.problem;
        return;
      }
      goals.push(poseOf(found.transform));
    }
    this.set(goals);
  }

  forgetPlacement(frame: string): void {
    const pending =
      this.#pending ?? this.current.map((goal) => ({ frame, stampSeconds: 0, transform: transformOf(goal) }));
    this.set([]);
    if (pending.length > 0) this.#pending = pending;
  }

  #hear(poses: readonly PoseStamped[]): void {
    if (this.refusal) throw new InputError(this.refusal);
    this.#pending = poses.map(framedPose);
    this.retry();
    if (this.problem) this.#context.handle.warn(`The new goal must wait, because ${this.problem}.`);
  }
}
