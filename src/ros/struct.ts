import { asBuffer } from "../common/as-buffer.js";
import { type Addon, type TypeParts, typeParts } from "./addon.js";

/** Far more than the fixed part of any message: strings and sequences live outside it. */
const STRUCT_BYTES = 16_384;

const structs = new Map<string, Struct>();

/**
 * A message as C lays it out, which is all that rcl's services and actions take. ROS's own code converts it from and to
 * CDR. Filling a struct frees what it held before, so one for each type leaks nothing; use it before anything else runs.
 */
export class Struct {
  readonly bytes = Buffer.alloc(STRUCT_BYTES);
  readonly #addon: Addon;
  readonly #type: TypeParts;

  private constructor(addon: Addon, type: string) {
    this.#addon = addon;
    this.#type = typeParts(type);
  }

  static of(addon: Addon, type: string): Struct {
    const struct = structs.get(type) ?? new Struct(addon, type);
    structs.set(type, struct);
    return struct;
  }

  fill(cdr: Uint8Array): Buffer {
    this.#addon.deserialize(...this.#type, asBuffer(cdr), this.bytes);
    return this.bytes;
  }

  toCdr(): Buffer {
    return this.#addon.serialize(...this.#type, this.bytes);
  }
}
