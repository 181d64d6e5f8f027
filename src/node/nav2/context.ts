import type { Pose } from "../../geometry/types.js";
import type { NodeCore } from "../core.js";
import type { Frames } from "../inputs/frames.js";
import type { NodeHandle } from "../node-handle.js";
import { CostView } from "./cost-view.js";
import type { Nav2Settings } from "./settings/read-settings.js";

const STALLED_SECONDS = 10;

/** What the parts of a configured server share. */
export class ServerContext {
  readonly core: NodeCore;
  readonly handle: NodeHandle;
  readonly frames: Frames;
  readonly costs = new CostView();
  settings: Nav2Settings;
  isActive = false;
  /** Why the engine died, until it has restarted. */
  #failure: string | undefined;

  constructor(core: NodeCore, settings: Nav2Settings) {
    this.core = core;
    this.handle = core.handle;
    this.frames = core.inputs.frames;
    this.settings = settings;
    core.inputs.all.push({ resend: () => core.inputs.send({ kind: "watch-costs" }) });
    core.on("output", (output) => (output.kind === "grid" || output.kind === "cells") && this.costs.apply(output));
    core.on("failure", (cause) => {
      this.#failure = `the planning thread stopped (${cause})`;
      this.handle.bus.log("error", `Restarting, because ${this.#failure}. Sensed obstacles out of view are forgotten.`);
      this.costs.geometry = undefined;
    });
    core.on("restart", () => {
      this.#failure = undefined;
    });
  }

  get whyNotCurrent(): string | undefined {
    const [holdUp] = this.core.inputs.holdUps();
    if (this.core.unreadSeconds() > STALLED_SECONDS) return "the planning thread is stalled";
    return this.#failure ?? (holdUp && `waiting for ${holdUp}`);
  }

  /** Nothing while it is lost. */
  get robot(): Pose | undefined {
    const robot = this.core.inputs.locateRobot();
    return typeof robot === "string" ? undefined : robot;
  }

  whileActive(periodSeconds: number, onTick: () => void): void {
    this.handle.every(periodSeconds, () => this.isActive && onTick());
  }
}
