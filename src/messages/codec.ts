import { MessageReader } from "@foxglove/rosmsg2-serialization";
import { InputError } from "../common/input-error.js";
import { definitionsOf } from "./definitions.js";
import { generalWriter } from "./general-writer.js";
import type { Draft, MessageOf } from "./types.js";

const codecs = new Map<string, { reader: MessageReader; write: (message: unknown) => Uint8Array }>();

function codecOf(type: string) {
  let codec = codecs.get(type);
  if (!codec) {
    const definitions = definitionsOf(type);
    codec = { reader: new MessageReader(definitions), write: generalWriter(definitions) };
    codecs.set(type, codec);
  }
  return codec;
}

export function damagedMessage(type: string, cdr: Uint8Array): InputError {
  return new InputError(`Its ${cdr.byteLength} bytes are not a whole ${type}. Check the type that its source writes.`);
}

/** Reads any standard message. Arrays of numbers are views of `cdr`, not copies. Throws `InputError` if it is damaged. */
export function decode<Type extends string>(type: Type, cdr: Uint8Array): MessageOf<Type> {
  const { reader } = codecOf(type);
  let message: MessageOf<Type>;
  try {
    message = reader.readMessage(cdr);
  } catch {
    throw damagedMessage(type, cdr);
  }
  // Inside a larger buffer, the reader takes a short message's last array from whatever follows.
  if (reader.lastReadByteLength() > cdr.byteLength) throw damagedMessage(type, cdr);
  return message;
}

/** Writes any standard message. Paths and clouds have faster writers in `write.ts`. */
export function encode<Type extends string>(type: Type, message: Draft<MessageOf<Type>>): Uint8Array {
  return codecOf(type).write(message);
}
