import { InputError } from "../common/input-error.js";
import type { Codec } from "../messages/codec.js";

/** How a topic is delivered. Only live ROS 2 tells these apart. */
export type Delivery =
  /** Reliable and volatile. */
  | "reliable"
  /** Best effort and volatile, which hears every publisher. */
  | "sensor"
  /** A publisher keeps its last message for late subscribers. A subscriber hears latched and volatile publishers alike. */
  | "latched";

export interface Topic {
  /** Relative (`map`), private (`~/field`) or absolute (`/tf`). */
  readonly name: string;
  /** As in `nav_msgs/msg/Path`. */
  readonly type: string;
  /** For a name that is in use with two types. The subscription then waits for a publisher, and takes its type. */
  readonly otherType?: string;
  readonly delivery: Delivery;
  /** How many messages may queue. */
  readonly depth: number;
  /**
   * For a busy topic. Live, a message does not wake the node: what has come is delivered before any other message,
   * request or timer, or else within 50 ms.
   */
  readonly isBatched?: boolean;
}

/** `hasMore` says that another message of the same batch comes at once. */
export type OnMessage = (cdr: Uint8Array, hasMore?: boolean) => void;

export interface Publisher {
  publish(cdr: Uint8Array): void;
  subscriberCount(): number;
  hasSubscribers(): boolean;
  close(): void;
}

export interface Service {
  /** Relative or private, like a topic's. */
  readonly name: string;
  /** As in `nav_msgs/srv/GetPlan`. Its messages are that name with `_Request` and `_Response`. */
  readonly type: string;
  /** Another node to offer it from, named within this one's namespace. Tools find a node by its name in the graph. */
  readonly node?: string;
}

/** Must call `respond` once, now or later. */
export type ServiceHandler = (request: Uint8Array, respond: (response: Uint8Array) => void) => void;

/** Named and typed as a service is. */
export type Action = Service;

export type GoalEnding = "succeeded" | "aborted" | "canceled";

export interface ServerGoal {
  /** The action's `_Goal` message. */
  readonly request: Uint8Array;
  /** The client asked to cancel. The goal still has to be finished. */
  onCancel(listener: () => void): void;
  /** `result` is the action's `_Result` message. Only the first call counts. */
  finish(ending: GoalEnding, result: Uint8Array): void;
}

export interface ActionHandlers {
  accepts(): boolean;
  /** Called once the client has been told that its goal is accepted. If it throws, the goal is aborted. */
  execute(goal: ServerGoal): void;
}

export interface FollowOutcome {
  /** A controller rejects goals while it is not active, and is lost if it goes away. */
  readonly status: GoalEnding | "rejected" | "lost";
  /** Humble's controller gives neither. */
  readonly error_code?: number;
  readonly error_msg?: string;
}

export type ControllerPlugins = Record<"controller_id" | "goal_checker_id" | "progress_checker_id", string>;

/** The client of a nav2_msgs/FollowPath action. */
export interface Controller {
  isReady(): boolean;
  /** Sends a nav_msgs/Path as a new goal, which takes over from the last without a cancel. */
  follow(path: Uint8Array, plugins: ControllerPlugins, onEnd: (outcome: FollowOutcome) => void): void;
  /** Cancels the newest goal, even one that is not yet accepted. */
  cancel(): void;
}

export type LogLevel = "info" | "warn" | "error";

/** All that the node sees of the world. ROS 2, a recording or the simulator stands behind it. */
export interface Bus {
  /** The node's, as in `/robot1/wayfront`. */
  readonly fullName: string;
  /** A topic's full name, after remapping. */
  resolve(name: string): string;
  /** The types that a topic is being published with. */
  typesOn(name: string): string[];
  /** Whether a message or service type can be used here. */
  hasType(type: string): boolean;
  /** One name has different layouts in different distros. A part is named as in `…/srv/GetCost_Request`. */
  codecOf<Message = Record<string, unknown>>(type: string): Codec<Message>;
  /** The handler owns the bytes that it is given. Returns a function that unsubscribes. */
  subscribe(topic: Topic, onMessage: OnMessage): () => void;
  advertise(topic: Topic): Publisher;
  /** Returns a function that stops serving. */
  serve(service: Service, onRequest: ServiceHandler): () => void;
  /** For an action with no feedback. Returns a function that aborts the running goals and withdraws it. */
  serveAction(action: Action, handlers: ActionHandlers): () => void;
  /** Throws `InputError` where the action's type is not installed. */
  connectController(actionName: string): Controller;
  /** ROS time: simulated time can be 0, stall or go back. */
  nowNs(): bigint;
  /** With simulated time, the time is the last message on `/clock`, and 0 before the first. */
  setSimulatedTime(isOn: boolean): void;
  /** For deadlines. Live, this is wall time. */
  steadySeconds(): number;
  /** Live, this runs on wall time, so it goes on while `/clock` is silent. Returns a function that stops it. */
  every(periodSeconds: number, onTick: () => void): () => void;
  log(level: LogLevel, text: string): void;
}

/** Logs what a callback threw. The node carries on. */
export function report(bus: Pick<Bus, "log">, error: unknown): void {
  if (error instanceof InputError) bus.log("warn", error.message);
  else bus.log("error", (error instanceof Error && error.stack) || String(error));
}
