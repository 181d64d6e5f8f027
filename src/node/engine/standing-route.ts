import type { Pose } from "../../geometry/types.js";
import type { MessageHeader } from "../../messages/types.js";
import { writePath } from "../../messages/write.js";
import { headingError, plansHeadings } from "../../parameters/drive.js";
import { findBlockage } from "../../replanner/collision.js";
import type { Replanner } from "../../replanner/replanner.js";
import type { PlanResult } from "../../replanner/types.js";
import { isMateriallyNew } from "./followed-path.js";
import type { LocalFieldBuilder } from "./local-field.js";
import type { Answer } from "./observer.js";
import type { Emit, EngineInput } from "./protocol.js";
import { bufferOf } from "./protocol.js";

/** A path that has become wrong stands this long at most. Most repairs are quicker, and replace it with no gap. */
const GRACE_MS = 100;
const STILL_SEARCHING = "The old path no longer holds. Searching for another.";

/** The work from a change until its answer. */
interface Cycle {
  readonly sentMs: number;
  readonly startMs: number;
  planMs: number;
  expansions: number;
  /** Whether the path goes out even if it is the same as the last. */
  mustPublish: boolean;
}

/** Answers every change with the robot's path, unasked, and decides which of those paths are worth sending. */
export class StandingRoute {
  readonly #replanner: Replanner;
  readonly #emit: Emit;
  readonly #localField: LocalFieldBuilder;
  readonly #onAnswer: (answer: Answer) => void;
  #cycle: Cycle | undefined;
  #goals: { id: number; places: string } = { id: 0, places: "" };
  #published: { path: readonly Pose[]; places: string } = { path: [], places: "" };
  #followed: readonly Pose[] = [];
  /** The costmap's at the last result. */
  #revision = 0;
  /** Whether anything but a reading has come since then. The robot's jitter alone is worth no new path. */
  #hasChanged = false;

  constructor(replanner: Replanner, emit: Emit, localField: LocalFieldBuilder, onAnswer: (answer: Answer) => void) {
    this.#replanner = replanner;
    this.#emit = emit;
    this.#onAnswer = onAnswer;
    this.#localField = localField;
  }

  get isAnswered(): boolean {
    return !this.#cycle;
  }

  notice({ change, sentMs }: EngineInput, startMs: number): void {
    const { kind } = change;
    this.#cycle ??= { sentMs, startMs, planMs: 0, expansions: 0, mustPublish: false };
    this.#cycle.mustPublish ||= kind !== "reading" && kind !== "moved";
    this.#hasChanged ||= kind !== "reading";
    if (kind === "goals") {
      const places = change.goals.map(({ x, y, yaw }) => `${x} ${y} ${this.#hasHeadings ? yaw : ""}`);
      this.#goals = { id: change.id, places: places.join() };
    }
    if (kind === "goals" || kind === "republish" || kind === "settings") this.#followed = [];
  }

  addTime(ms: number): void {
    if (this.#cycle) this.#cycle.planMs += ms;
  }

  /** False if it yielded. */
  advance(header: MessageHeader, shouldYield: () => boolean): boolean {
    const cycle = this.#cycle;
    if (!cycle) return true;
    const replanner = this.#replanner;
    const startMs = performance.now();
    const slice = replanner.plan({ shouldYield });
    cycle.planMs += performance.now() - startMs;
    cycle.expansions += slice.expansions;
    const result = { ...slice, expansions: cycle.expansions };
    if (result.status === "timeout") {
      const mustWithdraw = performance.now() - cycle.startMs > GRACE_MS && this.#isPublishedWrong();
      if (mustWithdraw) this.#publish({ ...result, reason: STILL_SEARCHING }, cycle, header);
      return false;
    }
    this.#cycle = undefined;
    this.#publish(result, cycle, this.#isWorthPublishing(result, cycle) ? header : undefined);
    this.#hasChanged = false;
    this.#revision = replanner.costmap.revision;
    this.#onAnswer({ result, planMs: cycle.planMs, pose: replanner.pose, goal: replanner.waypoints.at(-1) });
    return true;
  }

  get #hasHeadings(): boolean {
    return plansHeadings(this.#replanner.parameters);
  }

  #isWorthPublishing({ status, path }: PlanResult, { mustPublish }: Cycle): boolean {
    const standing = this.#published.path;
    if (path.length === 0) return standing.length > 0 || (mustPublish && status !== "waiting");
    if (mustPublish || standing.length === 0) return true;
    const hasHeadings = this.#hasHeadings;
    const isSame = ({ x, y, yaw }: Pose, index: number) =>
      x === standing[index].x && y === standing[index].y && (!hasHeadings || yaw === standing[index].yaw);
    const hasChanged = this.#hasChanged || this.#revision !== this.#replanner.costmap.revision;
    return hasChanged && !(path.length === standing.length && path.every(isSame));
  }

  #isPublishedWrong(): boolean {
    const { path, places } = this.#published;
    const { costmap, parameters } = this.#replanner;
    if (path.length === 0) return false;
    return places !== this.#goals.places || findBlockage(costmap, path, parameters) !== undefined;
  }

  /** With no header, the last path stands. */
  #publish({ path: poses, ...result }: PlanResult, { planMs, sentMs }: Cycle, header: MessageHeader | undefined): void {
    const { costmap, parameters, waypoints, pose } = this.#replanner;
    const goalYaw = waypoints.at(-1)?.yaw;
    const turnLeft = pose ? headingError(parameters, pose.yaw, goalYaw) : 0;
    const path = header && writePath(header, poses);
    const summary = { ...result, planMs, sentMs };
    this.#emit(
      { kind: "plan", summary, path, goalId: this.#goals.id, goalsLeft: waypoints.length, turnLeft },
      bufferOf(path),
    );
    if (!header) {
      this.#localField.followCosts();
      return;
    }
    this.#published = { path: poses, places: this.#goals.places };
    if (poses.length === 0 || !parameters.follow_path) this.#followed = [];
    else if (isMateriallyNew(poses, this.#followed, { costmap, parameters })) {
      this.#followed = poses;
      this.#emit({ kind: "follow" });
    }
    this.#localField.followPath(header, poses[0]);
  }
}
