import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../common/input-error.js";
import { WorkerHost } from "../../node/host/worker-host.js";
import type { ObserverModule } from "../../node/observer.js";
import type { RosNode } from "../ros-node.js";
import { Context } from "./context.js";
import { serveCostmap } from "./costmap/costmap-services.js";
import { publishCostmap } from "./costmap/costmap-topics.js";
import { servePathValidity } from "./costmap/path-validity.js";
import { runFilter } from "./inputs/filters.js";
import { followFootprint } from "./inputs/footprint.js";
import { followGround } from "./inputs/ground.js";
import { followSource } from "./inputs/source.js";
import { THROUGH_POSES, TO_POSE } from "./planning/actions.js";
import { PlanAction } from "./planning/plan-action.js";
import type { EngineInput, EngineOutput } from "./planning/protocol.js";
import type { Nav2Settings, PlannerSettings } from "./settings/types.js";

const POLL_MS = 20;
const STALLED_SECONDS = 10;

/** The server from configure to cleanup. Its thread only converts and answers: a worker holds costmap and searches. */
export class PlannerServer {
  readonly #context: Context;
  readonly #host: WorkerHost<EngineInput, EngineOutput>;
  readonly #actions: PlanAction[];
  #isClosed = false;

  /** Throws `InputError`, leaving nothing open, if a topic or a type that the settings need cannot be had. */
  constructor(node: RosNode, settings: Nav2Settings, observer: ObserverModule | undefined) {
    const context = new Context(node, settings);
    this.#context = context;
    this.#host = this.#startWorker(observer);
    try {
      const { sources, filters } = settings.layers;
      followGround(context);
      for (const source of sources) followSource(context, source);
      for (const filter of filters) runFilter(context, filter);
      followFootprint(context);
      publishCostmap(context);
      serveCostmap(context);
      servePathValidity(context);
      const plans = context.advertise({ name: "plan", type: "nav_msgs/msg/Path", delivery: "reliable", depth: 1 });
      this.#actions = [TO_POSE, THROUGH_POSES].map((action) => new PlanAction(context, action, plans));
    } catch (error) {
      void this.close();
      throw error;
    }
  }

  get settings(): Nav2Settings {
    return this.#context.settings;
  }

  setPlanners(planners: readonly PlannerSettings[]): void {
    this.#context.settings = { ...this.settings, planners };
    this.#context.emit("input", { kind: "settings", settings: this.settings });
  }

  /** Waits for the robot's transform, as Nav2's costmap does. */
  async activate(): Promise<void> {
    const { initialTransformSeconds } = this.settings;
    const deadlineMs = performance.now() + 1000 * initialTransformSeconds;
    for (let robot = this.#context.locateRobot(); typeof robot === "string"; robot = this.#context.locateRobot()) {
      if (this.#isClosed || performance.now() > deadlineMs) {
        throw new InputError(`${robot}. Give the robot its initial pose, or raise initial_transform_timeout.`);
      }
      this.#context.intake.warn(`Waiting to activate: ${robot}.`);
      await sleep(POLL_MS);
    }
    this.#context.isActive = true;
  }

  deactivate(): void {
    this.#context.isActive = false;
    for (const action of this.#actions ?? []) action.abortAll("The planner was deactivated.");
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.deactivate();
    this.#context.close();
    await this.#host.close();
  }

  #startWorker(observer: ObserverModule | undefined): WorkerHost<EngineInput, EngineOutput> {
    const context = this.#context;
    let failure: string | undefined;
    const sendSettings = () => host.send({ kind: "settings", settings: context.settings });
    const host = new WorkerHost<EngineInput, EngineOutput>(
      { moduleUrl: new URL("./planning/engine.js", import.meta.url).href, data: observer },
      {
        onOutput(output) {
          if (output.kind === "warning") context.intake.warn(output.text);
          else if (output.kind === "grid" || output.kind === "cells") context.costs.apply(output);
          context.emit("output", output);
        },
        onFailure(reason) {
          failure = `the planning thread stopped (${reason})`;
          context.node.log("error", `Restarting, because ${failure}. Sensed obstacles out of view are forgotten.`);
          context.costs.forget();
          context.emit("failure", failure);
        },
        onRestart() {
          failure = undefined;
          sendSettings();
          context.emit("restart");
        },
      },
    );
    context.on("input", (input) => host.send(input, { isUrgent: input.kind === "plan" }));
    context.checks.push(
      () => failure ?? (host.unreadSeconds() > STALLED_SECONDS ? "the planning thread is stalled" : undefined),
    );
    sendSettings();
    return host;
  }
}
