// The view of a live node. The planner's thread takes frames (live-observer.ts) and a thread of its own serves them
// (live-server.ts), so the ROS thread does nothing for it but publish a viewer's goal.
import { randomBytes, randomUUID } from "node:crypto";
import { once } from "node:events";
import { hostname } from "node:os";
import { Worker } from "node:worker_threads";
import type { Command } from "commander";
import { InputError, messageOf } from "../common/input-error.js";
import { encode } from "../messages/codec.js";
import { headerOf, poseMessageOf } from "../messages/convert.js";
import { POSE } from "../messages/types.js";
import type { Bus } from "../node/bus.js";
import type { ObserverModule } from "../node/engine/observer.js";
import { INPUTS } from "../node/names.js";
import { DEFAULT_PORT, LOOPBACK, parsePort } from "./address.js";
import type { ServerReport, ServerThreadData } from "./live-messages.js";

const TOKEN_VARIABLE = "WAYFRONT_VIEW_TOKEN";
const MIN_TOKEN_LENGTH = 16;

export interface ViewOptions {
  readonly view?: boolean;
  readonly viewPort?: number;
  readonly viewHost?: string;
  readonly viewAllowGoals?: boolean;
}

export interface LiveView {
  readonly url: string;
  readonly observer: ObserverModule;
  /** Logs the address, and lets viewers' goals through if they are allowed. */
  connect(bus: Bus): void;
  close(): Promise<void>;
}

export function addViewOptions(command: Command): void {
  command
    .option("--view", "serve a live view to a browser, read-only and on loopback unless told otherwise")
    .option("--view-port <port>", `its port; 0 takes any free one (default: ${DEFAULT_PORT})`, parsePort)
    .option("--view-host <address>", `the address to serve it on, such as 0.0.0.0 (default: ${LOOPBACK})`)
    .option(
      "--view-allow-goals",
      `let a viewer with the token set goals; the token is made up, or is $${TOKEN_VARIABLE}`,
    );
}

function chooseToken(): string {
  const token = process.env[TOKEN_VARIABLE] ?? randomBytes(18).toString("base64url");
  if (token.length >= MIN_TOKEN_LENGTH) return token;
  throw new InputError(
    `${TOKEN_VARIABLE} is short enough to guess. Give it ${MIN_TOKEN_LENGTH} characters or more, or unset it.`,
  );
}

/** Undefined without `--view`. Throws `InputError` if the address cannot be served. */
export async function startView({
  view,
  viewPort,
  viewHost,
  viewAllowGoals,
}: ViewOptions): Promise<LiveView | undefined> {
  if (!view) {
    if (viewPort === undefined && viewHost === undefined && !viewAllowGoals) return undefined;
    throw new InputError("--view-port, --view-host and --view-allow-goals adjust the view. Add --view to start it.");
  }
  // Node takes an empty host for every interface.
  if (viewHost === "") throw new InputError(`--view-host is empty. Give an address, such as ${LOOPBACK} or 0.0.0.0.`);
  const workerData: ServerThreadData = {
    channelName: `wayfront-view-${randomUUID()}`,
    host: viewHost ?? LOOPBACK,
    port: viewPort ?? DEFAULT_PORT,
    portOption: "--view-port",
    greeting: { title: `Live node on ${hostname()}`, details: [], commands: viewAllowGoals ? ["goal"] : [] },
    token: viewAllowGoals ? chooseToken() : undefined,
  };
  const thread = new Worker(new URL("./live-server.js", import.meta.url), { workerData });
  const [report]: ServerReport[] = await once(thread, "message");
  const close = async () => void (await thread.terminate());
  if (report.kind !== "listening") {
    await close();
    throw new InputError(report.kind === "failed" ? report.text : "The view did not start.");
  }
  thread.unref();
  return {
    url: report.url,
    observer: { moduleUrl: new URL("./live-observer.js", import.meta.url).href, data: workerData.channelName },
    close,
    connect(bus) {
      // A token that the user chose is meant to last, so it stays out of the log.
      const shown = process.env[TOKEN_VARIABLE]
        ? report.url.replace(/#token=.*/, `#token=$${TOKEN_VARIABLE}`)
        : report.url;
      bus.log("info", `View: ${shown}${viewAllowGoals ? "" : " (read-only)"}`);
      thread.on("error", (error) => bus.log("error", `The view stopped, and planning goes on: ${messageOf(error)}`));
      if (!viewAllowGoals) return;
      const goals = bus.advertise(INPUTS.goal);
      thread.on("message", (message: ServerReport) => {
        if (message.kind !== "goal") return;
        goals.publish(
          encode(POSE, { header: headerOf(message.frameId, bus.nowNs()), pose: poseMessageOf(message.pose) }),
        );
      });
      thread.unref();
    },
  };
}
