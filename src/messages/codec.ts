import rosmsg from "@foxglove/rosmsg";
import { MessageReader } from "@foxglove/rosmsg2-serialization";
import { checkArgument, isRecord } from "../common/arguments.js";
import { InputError } from "../common/input-error.js";
import type { Definition } from "./definitions.js";
import { definitionsOf } from "./definitions.js";
import { generalWriter } from "./general-writer.js";
import type { Draft, MessageOf } from "./types.js";

export const CDR_HEADER_BYTES = 4;
/** No field is aligned more coarsely than this. */
const CDR_ALIGNMENT_BYTES = 8;

/** No real field has this name. */
const STAND_IN = "_";

/** Reads and writes CDR. Writing ignores the fields that this distro lacks, and gives the others their defaults. */
export class Codec<Message> {
  readonly #type: string;
  readonly #definitions: readonly Definition[];
  readonly #reader: MessageReader<Message>;
  readonly #write: (message: unknown) => Uint8Array;

  constructor(type: string, definitions: readonly Definition[]) {
    this.#type = type;
    this.#definitions = definitions;
    this.#reader = new MessageReader([...definitions]);
    this.#write = generalWriter(definitions);
  }

  /** Arrays of numbers are views of `cdr`, not copies. Throws `InputError` if it is damaged. */
  decode(cdr: Uint8Array): Message {
    try {
      const message = this.#reader.readMessage(cdr);
      // Inside a larger buffer, the reader takes a short message's last array from whatever follows.
      if (this.#reader.lastReadByteLength() <= cdr.byteLength) return message;
    } catch {
      // The reader's own errors name nothing that a user could act on.
    }
    throw damagedMessage(this.#type, cdr);
  }

  encode(message: Partial<Message>): Uint8Array {
    return this.#write(message);
  }

  /** Writes a message whose first field, a long path say, is CDR already. */
  encodeAfter(firstField: Uint8Array, others: Partial<Message>): Uint8Array {
    const { definitions, standInBytes } = this.#withStandIn(firstField.length);
    return Buffer.concat([firstField, generalWriter(definitions)(others).subarray(CDR_HEADER_BYTES + standInBytes)]);
  }

  /** The codec of a message that holds `fields` (as in `int8 status`), then this one as `name`. */
  within<Outer>(fields: string, name: string): Codec<Outer> {
    const [{ definitions }] = rosmsg.parse(fields, { ros2: true });
    const inner = { name, type: this.#definitions[0].name ?? "", isComplex: true };
    return new Codec(this.#type, [{ definitions: [...definitions, inner] }, ...this.#definitions]);
  }

  /** A few bytes in place of the first field leave the other fields aligned as they are behind it. */
  #withStandIn(endOffset: number): { definitions: readonly Definition[]; standInBytes: number } {
    const standInBytes = (endOffset - CDR_HEADER_BYTES) % CDR_ALIGNMENT_BYTES || CDR_ALIGNMENT_BYTES;
    const standIn = { name: STAND_IN, type: "uint8", isArray: true, arrayLength: standInBytes };
    const [root, ...nested] = this.#definitions;
    return { definitions: [{ definitions: [standIn, ...root.definitions.slice(1)] }, ...nested], standInBytes };
  }
}

const codecs = new Map<string, Codec<unknown>>();

/** For a type whose definition Wayfront carries. */
export function builtInCodec<Message>(type: string): Codec<Message> {
  checkArgument(typeof type === "string", "type", type, 'its name, such as "sensor_msgs/msg/LaserScan"');
  const codec = codecs.get(type) ?? new Codec(type, definitionsOf(type));
  codecs.set(type, codec);
  return codec as Codec<Message>;
}

export function damagedMessage(type: string, cdr: Uint8Array): InputError {
  return new InputError(`Its ${cdr.byteLength} bytes are not a whole ${type}. Check the type that its source writes.`);
}

/** Reads any standard message. */
export function decode<Type extends string>(type: Type, cdr: Uint8Array): MessageOf<Type> {
  checkArgument(ArrayBuffer.isView(cdr), "cdr", cdr, "a message's bytes, as a Uint8Array");
  return builtInCodec<MessageOf<Type>>(type).decode(cdr);
}

/** Writes any standard message. Paths and clouds have faster writers in `write.ts`. */
export function encode<Type extends string>(type: Type, message: Draft<MessageOf<Type>>): Uint8Array {
  checkArgument(isRecord(message ?? {}), "A message", message, 'its fields, such as { data: "hello" }');
  return builtInCodec<object>(type).encode((message ?? {}) as object);
}
