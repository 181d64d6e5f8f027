import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "../viewer/protocol.js";
import { type ServerOptions, ViewServer } from "../viewer/server.js";
import { SceneTap } from "../viewer/tap.js";
import type { Demo } from "./demo.js";
import { propsOf } from "./props.js";
import { TICK_SECONDS } from "./simulator.js";

const FIELD_SAMPLES = 100_000;
/** The robot waits this long for a browser, so that the start is seen. */
const WAIT_FOR_VIEWER_MS = 10_000;

/** Runs a demo in real time for the viewers of a server, and obeys them. */
export class Playground {
  readonly #demo: Demo;
  readonly #tap = new SceneTap({ maxFieldSamples: FIELD_SAMPLES });
  #server: ViewServer | undefined;
  #viewerCount = 0;
  #startMs = performance.now() + WAIT_FOR_VIEWER_MS;
  #lastTickMs = 0;
  #isPaused = false;

  constructor(demo: Demo) {
    this.#demo = demo;
    demo.observers.add((event, extras) => {
      const repair = this.#tap.note(event, extras);
      if (repair) this.#tap.scene.addRepairs([repair]);
    });
  }

  /** Resolves to the page's address. */
  listen({ title, ...address }: Omit<ServerOptions, "greeting"> & { title: string }): Promise<string> {
    const commands: Command["kind"][] = ["wall", "planner", "pause"];
    if (!this.#demo.scenario.mission) commands.push("goal");
    this.#server = new ViewServer({ ...address, greeting: { title, details: [], commands } });
    this.#server.on("command", (command) => this.#obey(command));
    this.#server.on("viewers", (count) => {
      this.#viewerCount = count;
      this.#startMs = 0;
    });
    return this.#server.listen();
  }

  /** Waits for the next step's time and takes it. On a slow machine the simulation runs slower, not differently. */
  async tick(): Promise<void> {
    await sleep(Math.max(1, this.#lastTickMs + TICK_SECONDS * 1000 - performance.now()));
    this.#lastTickMs = performance.now();
    if (this.#isPaused) this.#demo.settleField();
    else if (this.#lastTickMs >= this.#startMs) this.#demo.step();
    if (this.#viewerCount === 0) return;
    const scene = this.#tap.capture();
    // The robot and the people move more often than the node plans.
    const { pose, world } = this.#demo.simulator;
    scene.facts = { ...scene.facts, pose, props: propsOf(this.#demo.scenario, world), paused: this.#isPaused };
    this.#server?.show(scene);
  }

  async close(): Promise<void> {
    await this.#server?.close();
  }

  #obey(command: Command): void {
    if (command.kind === "pause") this.#isPaused = command.paused;
    else this.#demo.obey(command);
  }
}
