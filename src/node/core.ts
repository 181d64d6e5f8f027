import { EventEmitter } from "eventemitter3";
import type { OccupancyGrid } from "../costmap/types.js";
import type { Pose } from "../geometry/types.js";
import type { Settings } from "../parameters/settings.js";
import type { Bus } from "./bus.js";
import { Diagnostics } from "./diagnostics.js";
import type { Change, EngineOutput } from "./engine/protocol.js";
import { FieldTopics } from "./field-topics.js";
import type { Host, StartHost } from "./host/host.js";
import { NodeInputs } from "./inputs/node-inputs.js";
import { NodeHandle } from "./node-handle.js";

const TICK_SECONDS = 0.1;

export interface CoreOptions {
  readonly startHost: StartHost;
  /** What `map_file` holds. The node reads no files. */
  readonly map?: OccupancyGrid;
}

interface CoreEvents {
  /** On its way to the engine. */
  change(change: Change): void;
  output(output: EngineOutput): void;
  /** The engine has died, and is restarting. */
  failure(cause: string): void;
  /** Before the new engine is told the state. */
  restart(): void;
  tick(): void;
  second(): void;
}

/** The node under either front end: its inputs, its engine, the fields and the diagnostics. */
export class NodeCore extends EventEmitter<CoreEvents> {
  readonly handle: NodeHandle;
  readonly inputs: NodeInputs;
  readonly diagnostics: Diagnostics;
  readonly #fields: FieldTopics;
  readonly #host: Host;
  readonly #map: OccupancyGrid | undefined;

  constructor(bus: Bus, settings: Settings, { startHost, map }: CoreOptions) {
    super();
    this.#map = map;
    this.handle = new NodeHandle(bus);
    this.inputs = new NodeInputs(this.handle, settings, (change, pose) => this.#send(change, pose));
    this.diagnostics = new Diagnostics(this.inputs);
    this.#fields = new FieldTopics(this.handle, (change) => this.inputs.send(change));
    this.#host = startHost({
      onOutput: (output) => this.#receive(output),
      onFailure: (cause) => {
        this.diagnostics.countFailure(cause);
        this.withdrawLocalField();
        this.emit("failure", cause);
      },
      onRestart: () => {
        this.withdrawLocalField();
        this.emit("restart");
        this.inputs.resend();
      },
    });
  }

  /** `setUp` adds the front end's parts. If anything throws, nothing is left open. */
  start(setUp: () => void): void {
    const { handle, inputs } = this;
    try {
      setUp();
      handle.every(TICK_SECONDS, () => {
        inputs.tick();
        this.#fields.tick();
        this.emit("tick");
      });
      handle.every(1, () => {
        inputs.everySecond();
        this.emit("second");
      });
      this.#fields.setFrequency(inputs.settings.parameters.field_publish_frequency);
      inputs.resend();
      inputs.listen(this.#map);
    } catch (error) {
      void this.close();
      throw error;
    }
  }

  configure(settings: Settings): void {
    const hertz = settings.parameters.field_publish_frequency;
    if (hertz !== this.inputs.settings.parameters.field_publish_frequency) this.#fields.setFrequency(hertz);
    this.inputs.configure(settings);
  }

  /** Roughly how long some input has gone without the engine's attention. It must be polled to stay right. */
  unreadSeconds(): number {
    return this.#host.unreadSeconds();
  }

  /** For when nothing keeps it right. */
  withdrawLocalField(): void {
    this.#fields.withdrawLocal(this.inputs.frames.header());
  }

  async close(): Promise<void> {
    this.withdrawLocalField();
    this.handle.close();
    this.removeAllListeners();
    await this.#host.close();
  }

  #send(change: Change, pose: Pose | undefined): void {
    const { kind } = change;
    const isUrgent =
      kind === "goals" || (kind === "moved" && !pose) || (kind === "request" && change.request.isFollowed);
    this.#host.send({ change, pose, timeNs: this.handle.bus.nowNs(), sentMs: performance.now() }, { isUrgent });
    this.emit("change", change);
  }

  #receive(output: EngineOutput): void {
    if (output.kind === "field") this.#fields.publish(output.name, output.cdr);
    else if (output.kind === "warning") this.handle.warn(output.text);
    else this.emit("output", output);
  }
}
