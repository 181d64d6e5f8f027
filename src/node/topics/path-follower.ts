import type { Controller, FollowOutcome } from "../bus.js";

const MAX_RETRIES = 3;

/** Keeps a controller on the current path. */
export class PathFollower {
  /** What is wrong, for diagnostics. */
  problem: string | undefined;
  readonly #controller: Controller;
  readonly #warn: (text: string) => void;
  #path: Uint8Array | undefined;
  #controllerId = "";
  #isDue = false;
  /** The goal that the controller has now. Those that it replaced end as failures, which mean nothing. */
  #sent: object | undefined;
  /** The robot got there, or someone else stopped it. It must not set off again until it has a new goal. */
  #isFinished = false;
  #retries = 0;

  constructor(controller: Controller, warn: (text: string) => void) {
    this.#controller = controller;
    this.#warn = warn;
  }

  /** The newest path, which is kept for a retry. Undefined is a withdrawal. */
  setPath(path: Uint8Array | undefined): void {
    const hadPath = this.#path !== undefined;
    this.#path = path;
    if (path || !hadPath) return;
    this.#isDue = false;
    this.#controller.cancel();
    this.#sent = undefined;
  }

  startNewGoal(): void {
    this.#isFinished = false;
    this.problem = undefined;
  }

  /** The newest path is materially new. */
  follow(controllerId: string): void {
    this.#controllerId = controllerId;
    this.#retries = 0;
    this.#isDue = !this.#isFinished;
    this.sendIfDue();
  }

  /** Also called once a second, for a controller that was absent or has failed. */
  sendIfDue(): void {
    if (!this.#isDue || !this.#path) return;
    if (!this.#controller.isReady()) {
      this.problem = "No controller serves follow_path. Start Nav2's controller_server, or set follow_path to false.";
      return;
    }
    const sent = {};
    this.#sent = sent;
    this.#isDue = false;
    this.problem = undefined;
    this.#controller.follow(this.#path, this.#controllerId, (outcome) => {
      if (this.#sent === sent) this.#end(outcome);
    });
  }

  #end({ status, detail }: FollowOutcome): void {
    this.#sent = undefined;
    this.#isFinished = status !== "failed";
    if (status !== "failed") return;
    this.#isDue = this.#retries++ < MAX_RETRIES;
    const next = this.#isDue ? "Trying again." : "It gets another path when the route or the goal changes.";
    this.problem = `The controller gave up${detail && ` (${detail})`}. ${next}`;
    this.#warn(this.problem);
  }
}
