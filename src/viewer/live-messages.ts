// What the three threads of a live view say to each other.
import type { Pose } from "../geometry/types.js";
import type { ServerOptions } from "./server.js";

export interface ServerThreadData extends ServerOptions {
  /** Of the BroadcastChannel between server and planner. Unlike a port, it outlives a planner that is restarted. */
  readonly channelName: string;
}

/** From the server's thread to the ROS thread. */
export type ServerReport =
  | { readonly kind: "listening"; readonly url: string }
  | { readonly kind: "failed"; readonly text: string }
  | { readonly kind: "goal"; readonly pose: Pose; readonly frameId: string };

/** A new observer's greeting, or a frame. */
export type ObserverMessage = "started" | Uint8Array;

/** Whether anyone is watching. It also says that the last frame has been dealt with. */
export type ServerMessage = boolean;
