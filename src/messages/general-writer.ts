// The library's MessageWriter counts a string's characters as its bytes, and so cuts short any text that is not ASCII.
import { CdrWriter } from "@foxglove/cdr";
import type { Definition } from "./definitions.js";

type Field = Definition["definitions"][number];
type Fields = Readonly<Record<string, unknown>>;
type Write = (writer: CdrWriter, value: unknown) => void;
type NumberType = "int8" | "uint8" | "int16" | "uint16" | "int32" | "uint32" | "float32" | "float64";

const utf8 = new TextEncoder();

function itemWriter(type: string, definitions: readonly Definition[]): Write {
  if (type === "time" || type === "duration") {
    return itemWriter(type === "time" ? "builtin_interfaces/Time" : "builtin_interfaces/Duration", definitions);
  }
  const nested = definitions.find(({ name }) => name === type);
  if (nested) return structWriter(nested, definitions);
  if (type === "string") return (writer, text = "") => writer.uint8Array(utf8.encode(`${text}\0`), true);
  if (type === "int64" || type === "uint64") return (writer, value = 0) => writer[type](BigInt(value as bigint));
  const numberType = (type === "bool" ? "uint8" : type) as NumberType;
  return (writer, value = 0) => writer[numberType](Number(value));
}

function fieldWriter({ type, isArray, arrayLength }: Field, definitions: readonly Definition[]): Write {
  const writeItem = itemWriter(type, definitions);
  if (!isArray) return writeItem;
  if (arrayLength === undefined && (type === "int8" || type === "uint8")) {
    return (writer, bytes = []) => writer.uint8Array(bytes as number[], true);
  }
  return (writer, value = []) => {
    const items = value as ArrayLike<unknown>;
    if (arrayLength === undefined) writer.sequenceLength(items.length);
    for (let index = 0; index < (arrayLength ?? items.length); index++) writeItem(writer, items[index]);
  };
}

function structWriter(struct: Definition, definitions: readonly Definition[]): Write {
  const fields = struct.definitions
    .filter((field) => !field.isConstant)
    .map((field) => ({ name: field.name, fallback: field.defaultValue, write: fieldWriter(field, definitions) }));
  if (fields.length === 0) return (writer) => writer.uint8(0);
  return (writer, value = {}) => {
    for (const { name, fallback, write } of fields) write(writer, (value as Fields)[name] ?? fallback);
  };
}

/** A writer for the first of `definitions`. Fields left out take their defaults. */
export function generalWriter(definitions: readonly Definition[]): (message: unknown) => Uint8Array {
  const write = structWriter(definitions[0], definitions);
  let lastBytes = 0;
  return (message) => {
    // Messages of one type are mostly of one size, so this seldom has to grow.
    const writer = new CdrWriter({ size: Math.min(lastBytes, 4096) + 16 });
    write(writer, message);
    lastBytes = writer.size;
    return writer.data;
  };
}
