import { asBuffer } from "../common/as-buffer.js";
import type { Stamp } from "../costmap/types.js";
import { CDR_HEADER_BYTES } from "../messages/codec.js";
import { nanosecondsOf, stampOf } from "../messages/convert.js";
import type { Action, ActionHandlers, GoalEnding, Publisher } from "../node/bus.js";
import { report } from "../node/bus.js";
import type { ActionNode } from "./action.js";
import { CANCEL_GOAL, GOAL_ID_BYTES, GOAL_STATUS, GOAL_STATUS_ARRAY } from "./action.js";
import { type Handle, typeParts } from "./addon.js";
import { installedCodec, requireInstalled } from "./interfaces.js";
import { ACTION_QOS } from "./qos.js";
import { checkLayout, goalResponse, Struct } from "./struct.js";

interface GoalInfo {
  goal_id: { uuid: Uint8Array };
  stamp: Stamp;
}

interface Goal {
  readonly info: GoalInfo;
  status: number;
  result?: Uint8Array;
  /** Requests for the result that came before it. */
  readonly waiting: Handle[];
  readonly cancelListeners: (() => void)[];
}

/** As in Nav2's planner server. */
const RESULT_SECONDS = 10;
/** Finished goals kept beyond their result's first delivery. It bounds memory, and each status message, at any rate. */
const DELIVERED_GOALS_KEPT = 4;
const STEADY_CLOCK = 3;
const CANCEL_CODE = { none: 0, unknownGoal: 2, terminated: 3 } as const;
const keyOf = (uuid: Uint8Array): string => asBuffer(uuid).toString("hex");

/** rcl carries the requests. The goals are kept here, where nothing native can outlive them. */
export class ActionServer {
  readonly #node: ActionNode;
  readonly #type: string;
  readonly #handlers: ActionHandlers;
  readonly #handle: Handle;
  readonly #statusPublisher: Publisher;
  readonly #goals = new Map<string, Goal>();
  readonly #delivered = new Set<string>();
  readonly #expiries = new Map<string, NodeJS.Timeout>();
  readonly #stopWatching: () => void;
  readonly #clock: Handle;

  constructor(node: ActionNode, { name, type }: Action, handlers: ActionHandlers) {
    requireInstalled(type);
    this.#node = node;
    this.#type = type;
    this.#handlers = handlers;
    const { addon, executor } = node.rcl;
    checkLayout(addon, type);
    const [packageName, , typeName] = typeParts(type);
    const fullName = node.resolve(name);
    this.#clock = addon.createClock(STEADY_CLOCK);
    const settings = [fullName, typeName, packageName, ...ACTION_QOS, RESULT_SECONDS] as const;
    this.#handle = addon.actionCreateServer(node.rcl.node, this.#clock, ...settings);
    const statusTopic = { name: `${fullName}/_action/status`, type: GOAL_STATUS_ARRAY };
    this.#statusPublisher = node.advertise({ ...statusTopic, delivery: "latched", depth: 1 });
    this.#stopWatching = executor.watch("_actionServers", this.#handle, () => {
      const ready = this.#handle.properties;
      if (ready.isGoalRequestReady) this.#takeGoal();
      if (ready.isResultRequestReady) this.#takeResultRequest();
      if (ready.isCancelRequestReady) this.#takeCancelRequest();
    });
  }

  close(): void {
    for (const goal of this.#goals.values()) this.#finish(goal, "aborted", this.#emptyResult());
    for (const key of this.#goals.keys()) this.#forget(key);
    this.#statusPublisher.close();
    this.#stopWatching();
    this.#clock.release();
  }

  #struct(type: string): Struct {
    return Struct.of(this.#node.rcl.addon, type);
  }

  #emptyResult(): Uint8Array {
    return installedCodec(`${this.#type}_Result`).encode({});
  }

  /** Converts nothing until it has answered: on a busy computer, each instant of work risks losing the processor. */
  #takeGoal(): void {
    const { addon, executor } = this.#node.rcl;
    const struct = this.#struct(`${this.#type}_SendGoal_Request`);
    const header = addon.actionTakeGoalRequest(this.#handle, struct.bytes);
    if (!header) return;
    const uuid = new Uint8Array(struct.bytes.subarray(0, GOAL_ID_BYTES));
    const stamp = stampOf(this.#node.nowNs());
    const accepted = !this.#goals.has(keyOf(uuid)) && this.#handlers.accepts();
    addon.actionSendGoalResponse(this.#handle, header, goalResponse(accepted, stamp));
    if (!accepted) return;
    const cdr = struct.toCdr();
    executor.catchUp();
    const goal: Goal = { info: { goal_id: { uuid }, stamp }, status: 0, waiting: [], cancelListeners: [] };
    this.#goals.set(keyOf(uuid), goal);
    this.#setStatus(goal, GOAL_STATUS.executing);
    try {
      this.#handlers.execute({
        request: Buffer.concat([cdr.subarray(0, CDR_HEADER_BYTES), cdr.subarray(CDR_HEADER_BYTES + GOAL_ID_BYTES)]),
        onCancel: (listener) => void goal.cancelListeners.push(listener),
        finish: (ending, result) => this.#finish(goal, ending, result),
      });
    } catch (error) {
      report(this.#node, error);
      this.#finish(goal, "aborted", this.#emptyResult());
    }
  }

  #finish(goal: Goal, ending: GoalEnding, result: Uint8Array): void {
    if (goal.result !== undefined) return;
    goal.result = result;
    const key = keyOf(goal.info.goal_id.uuid);
    const expiry = setTimeout(() => this.#forget(key), RESULT_SECONDS * 1000);
    this.#expiries.set(key, expiry);
    for (const header of goal.waiting.splice(0)) this.#sendResult(header, key, GOAL_STATUS[ending], result);
    this.#setStatus(goal, GOAL_STATUS[ending]);
  }

  #takeResultRequest(): void {
    const struct = this.#struct(`${this.#type}_GetResult_Request`);
    const header = this.#node.rcl.addon.actionTakeResultRequest(this.#handle, struct.bytes);
    if (!header) return;
    const key = keyOf(struct.bytes.subarray(0, GOAL_ID_BYTES));
    const goal = this.#goals.get(key);
    if (goal && goal.result === undefined) goal.waiting.push(header);
    else this.#sendResult(header, key, goal?.status ?? GOAL_STATUS.unknown, goal?.result ?? this.#emptyResult());
  }

  #sendResult(header: Handle, key: string, status: number, result: Uint8Array): void {
    const { addon } = this.#node.rcl;
    try {
      const bytes = this.#struct(`${this.#type}_GetResult_Response`).fillResult(status, result);
      addon.actionSendResultResponse(this.#handle, header, bytes);
    } catch (error) {
      report(this.#node, error);
    }
    if (this.#goals.has(key)) this.#delivered.add(key);
    if (this.#delivered.size > DELIVERED_GOALS_KEPT) this.#forget([...this.#delivered][0]);
  }

  /** A request names one goal by id, all goals up to a stamp, or both. With neither it means every goal. */
  #takeCancelRequest(): void {
    const { addon } = this.#node.rcl;
    const struct = this.#struct(`${CANCEL_GOAL}_Request`);
    const header = addon.actionTakeCancelRequest(this.#handle, struct.bytes);
    if (!header) return;
    const asked = installedCodec<{ goal_info: GoalInfo }>(`${CANCEL_GOAL}_Request`).decode(struct.toCdr()).goal_info;
    const hasId = asked.goal_id.uuid.some((byte) => byte !== 0);
    const named = this.#goals.get(keyOf(asked.goal_id.uuid));
    const untilNs = nanosecondsOf(asked.stamp);
    const goals = [...this.#goals.values()]
      .filter((goal) => goal.status === GOAL_STATUS.executing)
      .filter((goal) => goal === named || (untilNs === 0n ? !hasId : nanosecondsOf(goal.info.stamp) <= untilNs));
    const refusal = named ? CANCEL_CODE.terminated : CANCEL_CODE.unknownGoal;
    const response = installedCodec(`${CANCEL_GOAL}_Response`).encode({
      return_code: hasId && goals.length === 0 ? refusal : CANCEL_CODE.none,
      goals_canceling: goals.map((goal) => goal.info),
    });
    addon.actionSendCancelResponse(this.#handle, header, this.#struct(`${CANCEL_GOAL}_Response`).fill(response));
    for (const goal of goals) this.#setStatus(goal, GOAL_STATUS.canceling);
    for (const listener of goals.flatMap((goal) => goal.cancelListeners)) listener();
  }

  #setStatus(goal: Goal, status: number): void {
    goal.status = status;
    const list = [...this.#goals.values()].map((each) => ({ goal_info: each.info, status: each.status }));
    this.#statusPublisher.publish(installedCodec(GOAL_STATUS_ARRAY).encode({ status_list: list }));
  }

  #forget(key: string): void {
    clearTimeout(this.#expiries.get(key));
    this.#expiries.delete(key);
    this.#delivered.delete(key);
    this.#goals.delete(key);
  }
}
