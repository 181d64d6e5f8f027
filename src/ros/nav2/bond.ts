import { randomUUID } from "node:crypto";
import { headerOf } from "../../messages/convert.js";
import type { Publisher } from "../../node/bus.js";
import { installedCodec } from "../interfaces.js";
import type { RosNode } from "../ros-node.js";

const STATUS = "bond/msg/Status";
const TIMEOUT_SECONDS = 4;

/** The heartbeat that Nav2's lifecycle manager watches. As in Nav2's servers, the manager's own is not watched. */
export class Bond {
  readonly #node: RosNode;
  #publisher: Publisher | undefined;
  #end: (() => void) | undefined;

  constructor(node: RosNode) {
    this.#node = node;
  }

  /** Well before `form`, so that the manager has found the publisher by then. */
  prepare(): void {
    this.#publisher ??= this.#node.advertise({ name: "bond", type: STATUS, delivery: "reliable", depth: 5 });
  }

  form(periodSeconds: number): void {
    const status = {
      id: this.#node.name,
      instance_id: randomUUID(),
      heartbeat_timeout: TIMEOUT_SECONDS,
      heartbeat_period: periodSeconds,
    };
    const beat = (active: boolean) =>
      this.#publisher?.publish(
        installedCodec(STATUS).encode({ ...status, header: headerOf("", this.#node.nowNs()), active }),
      );
    const stop = this.#node.every(periodSeconds, () => beat(true));
    beat(true);
    this.#end = () => {
      stop();
      beat(false);
    };
  }

  end(): void {
    this.#end?.();
    this.#end = undefined;
  }
}
