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
  hasSubscribers(): boolean;
}

export type LogLevel = "info" | "warn" | "error";

/** All that the node sees of the world. ROS 2, a recording or the simulator stands behind it. */
export interface Bus {
  /** The handler owns the bytes that it is given. Returns a function that unsubscribes. */
  subscribe(topic: Topic, onMessage: (cdr: Uint8Array) => void): () => void;
  advertise(topic: Topic): Publisher;
  /** ROS time: simulated time can be 0, stall or go back. */
  nowNs(): bigint;
  /** Live, this runs on wall time, so it goes on while `/clock` is silent. Returns a function that stops it. */
  every(periodSeconds: number, onTick: () => void): () => void;
  log(level: LogLevel, text: string): void;
}
