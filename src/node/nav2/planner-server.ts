import { InputError } from "../../common/input-error.js";
import type { Bus } from "../bus.js";
import type { CoreOptions } from "../core.js";
import { NodeCore } from "../core.js";
import type { NodeStatus } from "../engine/protocol.js";
import { OUTPUTS } from "../names.js";
import { ServerContext } from "./context.js";
import { serveCostmap } from "./costmap-services.js";
import { publishCostmap } from "./costmap-topics.js";
import { runFilter } from "./filters.js";
import { followFootprint } from "./footprint.js";
import { servePathValidity } from "./path-validity.js";
import { PlanAction } from "./plan-action.js";
import { THROUGH_POSES, TO_POSE } from "./plan-request.js";
import { probabilityWarning } from "./probabilities.js";
import type { Nav2Settings } from "./settings/read-settings.js";

const POLL_SECONDS = 0.02;

/** The Nav2 front end, from configure to cleanup: paths are asked for by action, and the costmap is on offer. */
export class PlannerServer {
  readonly core: NodeCore;
  readonly context: ServerContext;
  #actions: PlanAction[] = [];
  /** How the newest goal ended. */
  #last: { status: NodeStatus; reason: string } | undefined;
  #isClosed = false;

  /** Throws `InputError`, leaving nothing open, if a topic or a type that the settings need cannot be had. */
  constructor(bus: Bus, settings: Nav2Settings, options: CoreOptions) {
    const core = new NodeCore(bus, settings, options);
    const context = new ServerContext(core, settings);
    this.core = core;
    this.context = context;
    core.start(() => {
      for (const mask of core.inputs.masks) runFilter(context, mask);
      followFootprint(context);
      publishCostmap(context);
      serveCostmap(context);
      servePathValidity(context);
      const plans = core.handle.advertise({ ...OUTPUTS.plan, delivery: "reliable" });
      const onEnd = (status: NodeStatus, reason: string): void => {
        const isNews = status !== this.#last?.status;
        this.#last = { status, reason };
        if (isNews) this.#report();
      };
      this.#actions = [TO_POSE, THROUGH_POSES].map((action) => new PlanAction(context, action, plans, onEnd));
      core.on("change", (change) => {
        const warning = change.kind === "map" && probabilityWarning(change.grid, context.settings.costmap);
        if (warning) core.handle.warn(warning);
      });
      core.on("second", () => this.#report());
    });
  }

  /** What is missing for a path, each in words that follow "waiting for". */
  waitingFor(): string[] {
    const isAsked = this.#last !== undefined && this.#last.status !== "waiting";
    return [
      ...(this.context.isActive ? [] : ["activation"]),
      ...this.core.inputs.missing(),
      ...(isAsked ? [] : ["a goal"]),
    ];
  }

  /** Waits for the robot's transform, as Nav2's costmap does. */
  async activate(): Promise<void> {
    const { inputs, handle } = this.core;
    const deadlineSeconds = handle.bus.steadySeconds() + this.context.settings.initialTransformSeconds;
    for (let robot = inputs.locateRobot(); typeof robot === "string"; robot = inputs.locateRobot()) {
      if (this.#isClosed) throw new InputError("the node is stopping.");
      if (handle.bus.steadySeconds() > deadlineSeconds) {
        throw new InputError(`${robot}. Give the robot its initial pose, or raise initial_transform_timeout.`);
      }
      handle.warn(`Waiting to activate: ${robot}.`);
      await new Promise<void>((resolve) => handle.after(POLL_SECONDS, handle.own(resolve)));
    }
    this.context.isActive = true;
  }

  deactivate(): void {
    this.context.isActive = false;
    for (const action of this.#actions) action.abortAll("The planner was deactivated.");
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.deactivate();
    await this.core.close();
  }

  #report(): void {
    const missing = this.waitingFor();
    const last = missing.length === 0 ? this.#last : undefined;
    this.core.diagnostics.publish({ status: "waiting", reason: "", ...last, missing });
  }
}
