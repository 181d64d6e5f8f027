import type { Point } from "../../geometry/types.js";
import type { MessageHeader } from "../../messages/types.js";
import type { LocalField } from "../../replanner/local-field.js";
import type { Replanner } from "../../replanner/replanner.js";
import { localFieldMessage } from "./field-messages.js";
import type { Emit } from "./protocol.js";
import { bufferOf } from "./protocol.js";

/** Follows each of the robot's paths with the field around its start, while that has subscribers. */
export class LocalFieldBuilder {
  readonly #replanner: Replanner;
  readonly #emit: Emit;
  #isWanted = false;
  /** Of the path that stands. An empty one has no start. */
  #path: { header: MessageHeader; start: Point | undefined } | undefined;
  #sentRevision = 0;
  #last: LocalField | undefined;

  constructor(replanner: Replanner, emit: Emit) {
    this.#replanner = replanner;
    this.#emit = emit;
  }

  /** With no subscriber left it sends one empty cloud, or the next would be handed a stale latched one. */
  setWanted(isWanted: boolean): void {
    const isNews = isWanted !== this.#isWanted;
    this.#isWanted = isWanted;
    if (isNews) this.#send();
  }

  followPath(header: MessageHeader, start: Point | undefined): void {
    this.#path = { header, start };
    if (this.#isWanted) this.#send();
  }

  /** An obstacle beside a path that still stands changes the field, and a robot that drives on the field must know. */
  followCosts(): void {
    if (this.#isWanted && this.#path?.start && this.#replanner.costmap.revision !== this.#sentRevision) this.#send();
  }

  #send(): void {
    if (!this.#path) return;
    const { header, start } = this.#path;
    const { route, costmap, parameters } = this.#replanner;
    this.#last =
      this.#isWanted && start ? route.localField(start, parameters.local_field_radius, this.#last) : undefined;
    this.#sentRevision = costmap.revision;
    const cdr = localFieldMessage(header, this.#last);
    this.#emit({ kind: "field", name: "localField", cdr }, bufferOf(cdr));
  }
}
