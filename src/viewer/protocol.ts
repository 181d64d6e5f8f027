// The socket carries a `Greeting` as text, then deflated frames, and empty text as a heartbeat. A report holds the same
// frames. The page sends a `Command` as text, and `ACKNOWLEDGE` for each frame.
import type { Point } from "../geometry/types.js";
import type { Repair } from "./scene.js";

export const SOCKET_PATH = "/socket";
export const ACKNOWLEDGE = "ack";
export const HEARTBEAT_MS = 2000;
/** The page's script finds a report's data in the element with this id. */
export const REPORT_ID = "report";

export type Command =
  | { readonly kind: "goal"; readonly at: Point }
  | { readonly kind: "wall"; readonly from: Point; readonly to: Point; readonly erase: boolean }
  | { readonly kind: "planner"; readonly planner: "estar" | "dstar-lite" }
  | { readonly kind: "pause"; readonly paused: boolean };

export type Detail = readonly [label: string, value: string];

export interface Greeting {
  readonly title: string;
  readonly details: readonly Detail[];
  /** What this viewer may send. */
  readonly commands: readonly Command["kind"][];
}

export interface Mark {
  readonly kind: "blocked" | "switch" | "failure";
  readonly seconds: number;
  readonly text: string;
  readonly place?: Point;
}

export interface ReportData {
  readonly title: string;
  readonly details: readonly Detail[];
  readonly marks: readonly Mark[];
  readonly repairs: readonly Repair[];
  /** Each with its time, in base 64. */
  readonly frames: readonly (readonly [seconds: number, deflated: string])[];
}
