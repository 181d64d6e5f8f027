import { quote } from "../../common/words.js";
import type { Controller, ControllerPlugins, FollowOutcome } from "../bus.js";

const MAX_RETRIES = 3;
/** A failure after this much progress is a new one. */
const PROGRESS_METRES = 0.5;
const FIRST_ERROR_CODE = 100;
/** FollowPath's errors in the order of their codes, each with what usually helps. */
const ERRORS = [
  ["UNKNOWN", "If it has several goal or progress checkers, set goal_checker_id and progress_checker_id."],
  ["INVALID_CONTROLLER", "Set controller_id to one of its controller_plugins."],
  ["TF_ERROR", "Check that TF links its local costmap to global_frame."],
  ["INVALID_PATH"],
  ["PATIENCE_EXCEEDED"],
  ["FAILED_TO_MAKE_PROGRESS"],
  ["NO_VALID_CONTROL"],
  ["CONTROLLER_TIMED_OUT"],
  ["TIMEOUT"],
];

const ABSENT = "No controller serves follow_path. Start Nav2's controller_server, or set follow_path to false.";
const INACTIVE = "The controller rejects the path, as it does until it is active. Driving starts once it is.";
const CANCELED = "Someone else has cancelled the controller's goal. Send a goal to drive on.";
const FINISHED = "The controller has finished, and the robot is not at the goal. Send a goal to drive on.";

interface FollowerListener {
  /** The controller has reached the end of its path. */
  onSuccess(): void;
  /** `problem` has changed. */
  onChange(): void;
}

/** Keeps a controller on the current path. */
export class PathFollower {
  /** Why nothing follows the path. */
  problem: string | undefined;
  readonly #controller: Controller;
  readonly #listener: FollowerListener;
  #path: { cdr: Uint8Array; lengthMetres: number } | undefined;
  #plugins: ControllerPlugins | undefined;
  #isDue = false;
  /** The goal that the controller has now. Those that it replaced end as failures, which mean nothing. */
  #sent: object | undefined;
  /** The robot got there, or someone else stopped it. It must not set off again until it has a new goal. */
  #isFinished = false;
  #failures = { count: 0, atMetres: Infinity };

  constructor(controller: Controller, listener: FollowerListener) {
    this.#controller = controller;
    this.#listener = listener;
  }

  /** The newest path, which is kept for a retry. Undefined is a withdrawal. */
  setPath(path: { cdr: Uint8Array; lengthMetres: number } | undefined): void {
    const hadPath = this.#path !== undefined;
    this.#path = path;
    if (path || !hadPath) return;
    this.#isDue = false;
    this.#controller.cancel();
    this.#sent = undefined;
  }

  startNewGoal(): void {
    // How the last goal's path ends says nothing of this one.
    this.#sent = this.problem = undefined;
    this.#isFinished = false;
  }

  /** The newest path is materially new. */
  follow({ controller_id, goal_checker_id, progress_checker_id }: ControllerPlugins): void {
    this.#plugins = { controller_id, goal_checker_id, progress_checker_id };
    this.#failures.count = 0;
    this.#isDue = !this.#isFinished;
    this.#sendIfDue();
  }

  /** For a controller that was absent or has failed. */
  everySecond(): void {
    // A controller that will not follow says so at once.
    if (this.#sent) this.#setProblem(undefined);
    if (this.#path && !this.#isFinished && !this.#controller.isReady()) this.#waitForController(ABSENT);
    this.#sendIfDue();
  }

  #sendIfDue(): void {
    if (!this.#isDue || !this.#path || !this.#plugins) return;
    if (!this.#controller.isReady()) {
      this.#waitForController(ABSENT);
      return;
    }
    const sent = {};
    this.#sent = sent;
    this.#isDue = false;
    this.#controller.follow(this.#path.cdr, this.#plugins, (outcome) => {
      if (this.#sent === sent) this.#end(outcome);
    });
  }

  #end({ status, error_code = 0, error_msg }: FollowOutcome): void {
    this.#sent = undefined;
    if (status === "rejected" || status === "lost") {
      this.#waitForController(status === "lost" ? ABSENT : INACTIVE);
      return;
    }
    this.#isFinished = status !== "aborted";
    if (status === "succeeded") this.#listener.onSuccess();
    if (this.#isFinished) {
      this.#setProblem(status === "canceled" ? CANCELED : FINISHED);
      return;
    }
    const atMetres = this.#path?.lengthMetres ?? 0;
    const count = atMetres < this.#failures.atMetres - PROGRESS_METRES ? 1 : this.#failures.count + 1;
    this.#failures = { count, atMetres };
    this.#isDue = count <= MAX_RETRIES;
    const [name = error_code ? `error ${error_code}` : "", advice] = ERRORS[error_code - FIRST_ERROR_CODE] ?? [];
    const detail = [name, error_msg && quote(error_msg)].filter(Boolean).join(": ");
    const next = this.#isDue ? "Trying again." : "It gets another path when the route or the goal changes.";
    this.#setProblem([`The controller gave up${detail && ` (${detail})`}.`, advice, next].filter(Boolean).join(" "));
  }

  /** That is no failure to follow the path, so it uses up no retry. */
  #waitForController(problem: string): void {
    this.#sent = undefined;
    this.#isDue = true;
    this.#failures.count = 0;
    this.#setProblem(problem);
  }

  #setProblem(problem: string | undefined): void {
    if (problem === this.problem) return;
    this.problem = problem;
    this.#listener.onChange();
  }
}
