import { randomBytes } from "node:crypto";
import { CDR_HEADER_BYTES, type Codec } from "../messages/codec.js";
import type { Action, GoalEnding } from "../node/bus.js";
import type { ActionNode } from "./action.js";
import { CANCEL_GOAL, GOAL_ID_BYTES, GOAL_STATUS, GOAL_STATUS_ARRAY } from "./action.js";
import { type Handle, typeParts } from "./addon.js";
import { installedCodec } from "./interfaces.js";
import { ACTION_QOS } from "./qos.js";
import { Struct } from "./struct.js";

/** `lost`: the server went away, or this client closed, before the goal ended. */
export type GoalOutcome<Result> = { status: GoalEnding; result: Result } | { status: "rejected" | "lost" };

export interface ClientGoal<Result> {
  readonly outcome: Promise<GoalOutcome<Result>>;
  /** Works at any time, even before the server has answered. */
  cancel(): void;
}

interface Goal<Result> {
  readonly uuid: Uint8Array;
  readonly settle: (outcome: GoalOutcome<Result>) => void;
  isCanceled: boolean;
}

const SERVER_CHECK_SECONDS = 1;

/** Sends goals that are CDR already. Feedback is discarded. */
export class ActionClient<Result = Record<string, unknown>> {
  /** Stops listening. It does not cancel. */
  readonly close: () => void;
  readonly #node: ActionNode;
  readonly #type: string;
  readonly #handle: Handle;
  readonly #resultResponse: Codec<{ status: number; result: Result }>;
  /** By the number of the request that is still unanswered. */
  readonly #awaitingAcceptance = new Map<number, Goal<Result>>();
  readonly #awaitingResult = new Map<number, Goal<Result>>();
  #isOpen = true;

  constructor(node: ActionNode, { name, type }: Action) {
    this.#node = node;
    this.#type = type;
    this.#resultResponse = installedCodec(`${type}_Result`).within("int8 status", "result");
    const { addon, executor } = node.rcl;
    const [packageName, , typeName] = typeParts(type);
    this.#handle = addon.actionCreateClient(node.rcl.node, node.resolve(name), typeName, packageName, ...ACTION_QOS);
    const stopWatching = executor.watch("_actionClients", this.#handle, () => this.#take());
    const stopChecking = node.every(SERVER_CHECK_SECONDS, () => {
      if (!this.isAvailable()) this.#loseGoals();
    });
    this.close = node.own(() => {
      this.#isOpen = false;
      stopChecking();
      stopWatching();
      this.#loseGoals();
    });
  }

  isAvailable(): boolean {
    return this.#isOpen && this.#node.rcl.addon.actionServerIsAvailable(this.#node.rcl.node, this.#handle);
  }

  /** `request` is the action's `_Goal` message. */
  send(request: Uint8Array): ClientGoal<Result> {
    if (!this.isAvailable()) return { outcome: Promise.resolve({ status: "lost" }), cancel: () => {} };
    let settle: Goal<Result>["settle"] = () => {};
    const outcome = new Promise<GoalOutcome<Result>>((resolve) => {
      settle = resolve;
    });
    const goal = { uuid: randomBytes(GOAL_ID_BYTES), settle, isCanceled: false };
    const cdr = Buffer.concat([request.subarray(0, CDR_HEADER_BYTES), goal.uuid, request.subarray(CDR_HEADER_BYTES)]);
    const struct = this.#struct(`${this.#type}_SendGoal_Request`).fill(cdr);
    this.#awaitingAcceptance.set(this.#node.rcl.addon.actionSendGoalRequest(this.#handle, struct), goal);
    const cancel = (): void => {
      goal.isCanceled = true;
      this.#requestCancel(goal);
    };
    return { outcome, cancel };
  }

  #struct(type: string): Struct {
    return Struct.of(this.#node.rcl.addon, type);
  }

  #requestCancel({ uuid }: Goal<Result>): void {
    if (!this.#isOpen) return;
    const request = installedCodec(`${CANCEL_GOAL}_Request`).encode({ goal_info: { goal_id: { uuid } } });
    this.#node.rcl.addon.actionSendCancelRequest(this.#handle, this.#struct(`${CANCEL_GOAL}_Request`).fill(request));
  }

  #take(): void {
    const { addon } = this.#node.rcl;
    const handle = this.#handle;
    const ready = handle.properties;
    if (ready.isFeedbackReady) addon.actionTakeFeedback(handle, this.#struct(`${this.#type}_FeedbackMessage`).bytes);
    if (ready.isStatusReady) addon.actionTakeStatus(handle, this.#struct(GOAL_STATUS_ARRAY).bytes);
    if (ready.isCancelResponseReady)
      addon.actionTakeCancelResponse(handle, this.#struct(`${CANCEL_GOAL}_Response`).bytes);
    if (ready.isGoalResponseReady) this.#takeAcceptance();
    if (ready.isResultResponseReady) this.#takeResult();
  }

  #takeAcceptance(): void {
    const { addon } = this.#node.rcl;
    const response = this.#struct(`${this.#type}_SendGoal_Response`).bytes;
    const goal = takeFrom(this.#awaitingAcceptance, addon.actionTakeGoalResponse(this.#handle, response));
    if (!goal) return;
    const isAccepted = response[0] !== 0;
    if (!isAccepted) {
      goal.settle({ status: "rejected" });
      return;
    }
    const request = this.#struct(`${this.#type}_GetResult_Request`).bytes;
    request.set(goal.uuid);
    this.#awaitingResult.set(addon.actionSendResultRequest(this.#handle, request), goal);
    // The first request may have reached the server before the goal did.
    if (goal.isCanceled) this.#requestCancel(goal);
  }

  #takeResult(): void {
    const struct = this.#struct(`${this.#type}_GetResult_Response`);
    const goal = takeFrom(
      this.#awaitingResult,
      this.#node.rcl.addon.actionTakeResultResponse(this.#handle, struct.bytes),
    );
    if (!goal) return;
    const { status, result } = this.#resultResponse.decode(struct.toCdr());
    const ending = (["succeeded", "aborted", "canceled"] as const).find((each) => GOAL_STATUS[each] === status);
    goal.settle(ending ? { status: ending, result } : { status: "lost" });
  }

  #loseGoals(): void {
    for (const goals of [this.#awaitingAcceptance, this.#awaitingResult]) {
      for (const goal of goals.values()) goal.settle({ status: "lost" });
      goals.clear();
    }
  }
}

function takeFrom<Value>(pending: Map<number, Value>, request: number | undefined): Value | undefined {
  if (request === undefined) return undefined;
  const value = pending.get(request);
  pending.delete(request);
  return value;
}
