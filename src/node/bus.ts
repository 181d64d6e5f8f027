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
  readonly delivery: Delivery;
  /** How many messages may queue. */
  readonly depth: number;
}

export interface Publisher {
  publish(cdr: Uint8Array): void;
  subscriberCount(): number;
  hasSubscribers(): boolean;
}

export interface Service {
  /** Relative or private, like a topic's. */
  readonly name: string;
  /** As in `nav_msgs/srv/GetPlan`. Its messages are that name with `_Request` and `_Response`. */
  readonly type: string;
}

/** Must call `respond` once, now or later. */
export type ServiceHandler = (request: Uint8Array, respond: (response: Uint8Array) => void) => void;

export interface FollowOutcome {
  /** A rejected goal has failed. */
  readonly status: "succeeded" | "canceled" | "failed";
  /** The controller's error code and message, if it gave any. */
  readonly detail: string;
}

/** The client of a nav2_msgs/FollowPath action. */
export interface Controller {
  isReady(): boolean;
  /** Sends a nav_msgs/Path as a new goal, which takes over from the last without a cancel. */
  follow(path: Uint8Array, controllerId: string, onEnd: (outcome: FollowOutcome) => void): void;
  /** Cancels the newest goal, even one that is not yet accepted. */
  cancel(): void;
}

export type LogLevel = "info" | "warn" | "error";

/** All that the node sees of the world. ROS 2, a recording or the simulator stands behind it. */
export interface Bus {
  /** The handler owns the bytes that it is given. Returns a function that unsubscribes. */
  subscribe(topic: Topic, onMessage: (cdr: Uint8Array) => void): () => void;
  advertise(topic: Topic): Publisher;
  /** Returns a function that stops serving. */
  serve(service: Service, onRequest: ServiceHandler): () => void;
  /** Throws `InputError` where the action's type is not installed. */
  connectController(actionName: string): Controller;
  /** ROS time: simulated time can be 0, stall or go back. */
  nowNs(): bigint;
  /** Live, this runs on wall time, so it goes on while `/clock` is silent. Returns a function that stops it. */
  every(periodSeconds: number, onTick: () => void): () => void;
  log(level: LogLevel, text: string): void;
}
