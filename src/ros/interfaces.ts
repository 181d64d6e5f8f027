// One type name has different layouts in different distros, so these codecs come from the installed definitions.
import { readFileSync } from "node:fs";
import rosmsg from "@foxglove/rosmsg";
import { MessageReader } from "@foxglove/rosmsg2-serialization";
import { InputError } from "../common/input-error.js";
import { generalWriter } from "../messages/general-writer.js";
import { typeParts } from "./addon.js";
import { findInPrefixes } from "./ament.js";

export const CDR_HEADER_BYTES = 4;
/** No field is aligned more coarsely than this. */
const CDR_ALIGNMENT_BYTES = 8;

/** No real field has this name. */
const STAND_IN = "_";

const SECTIONS: Readonly<Record<string, number>> = { Request: 0, Response: 1, Goal: 0, Result: 1, Feedback: 2 };

/** The parser turns these two into ROS 1's primitives. */
const TIME_TYPES: Readonly<Record<string, string>> = {
  time: "builtin_interfaces/Time",
  duration: "builtin_interfaces/Duration",
};

type Definitions = ReturnType<typeof rosmsg.parse>;

function definitionFile(type: string): string | undefined {
  const [packageName, folder, name] = typeParts(type);
  return findInPrefixes(`share/${packageName}/${folder}/${name.split("_")[0]}.${folder}`);
}

/** Whether the sourced ROS 2 has a type such as `nav2_msgs/srv/GetCosts`. */
export const isInstalled = (type: string): boolean => definitionFile(type) !== undefined;

/** The file that defines a type. */
export function requireInstalled(type: string): string {
  const file = definitionFile(type);
  if (file !== undefined) return file;
  const debianName = `ros-${process.env.ROS_DISTRO}-${typeParts(type)[0].replaceAll("_", "-")}`;
  throw new InputError(`${type} is not installed. Install ${debianName} and source ROS 2 again.`);
}

function readDefinition(type: string): Definitions[number] {
  const [packageName, , name] = typeParts(type);
  const sections = readFileSync(requireInstalled(type), "utf8").split(/^---.*$/m);
  const text = sections[SECTIONS[name.split("_")[1]] ?? 0];
  const [{ definitions }] = rosmsg.parse(text, { ros2: true, skipTypeFixup: true });
  const fields = definitions
    .filter((field) => !field.isConstant)
    .map((field) => {
      if (!field.isComplex && !(field.type in TIME_TYPES)) return field;
      const parts = (TIME_TYPES[field.type] ?? field.type).split("/");
      return { ...field, isComplex: true, type: `${parts.length > 1 ? parts[0] : packageName}/msg/${parts.at(-1)}` };
    });
  return { name: type, definitions: fields };
}

/** The type's own definition, then those of all that it holds. */
function readDefinitions(type: string): Definitions {
  const found = new Map([[type, readDefinition(type)]]);
  for (const { definitions } of found.values()) {
    for (const field of definitions) {
      if (field.isComplex && !found.has(field.type)) found.set(field.type, readDefinition(field.type));
    }
  }
  return [...found.values()];
}

/** Reads and writes CDR. Writing ignores the fields that this distro lacks, and gives the others their defaults. */
export class Codec<Message> {
  readonly #definitions: Definitions;
  readonly #reader: MessageReader<Message>;
  readonly #write: (message: unknown) => Uint8Array;

  constructor(definitions: Definitions) {
    this.#definitions = definitions;
    this.#reader = new MessageReader(definitions);
    this.#write = generalWriter(definitions);
  }

  has(fieldName: string): boolean {
    return this.#definitions[0].definitions.some((field) => field.name === fieldName);
  }

  decode(cdr: Uint8Array): Message {
    return this.#reader.readMessage(cdr);
  }

  encode(message: Partial<Message>): Uint8Array {
    return this.#write(message);
  }

  /** Writes a message whose first field, a long path say, is CDR already. */
  encodeAfter(firstField: Uint8Array, others: Partial<Message>): Uint8Array {
    const { definitions, standInBytes } = this.#withStandIn(firstField.length);
    return Buffer.concat([firstField, generalWriter(definitions)(others).subarray(CDR_HEADER_BYTES + standInBytes)]);
  }

  /** Reads all but the first field, which the caller has read up to `endOffset`. */
  decodeAfter(cdr: Uint8Array, endOffset: number): Partial<Message> {
    const { definitions, standInBytes } = this.#withStandIn(endOffset);
    const rest = Buffer.concat([cdr.subarray(0, CDR_HEADER_BYTES), cdr.subarray(endOffset - standInBytes)]);
    const { [STAND_IN]: _, ...others } = new MessageReader<Record<string, unknown>>(definitions).readMessage(rest);
    return others as Partial<Message>;
  }

  /** The codec of a message that holds `fields` (as in `int8 status`), then this one as `name`. */
  within<Outer>(fields: string, name: string): Codec<Outer> {
    const [{ definitions }] = rosmsg.parse(fields, { ros2: true });
    const inner = { name, type: this.#definitions[0].name ?? "", isComplex: true };
    return new Codec([{ definitions: [...definitions, inner] }, ...this.#definitions]);
  }

  /** A few bytes in place of the first field leave the other fields aligned as they are behind it. */
  #withStandIn(endOffset: number): { definitions: Definitions; standInBytes: number } {
    const standInBytes = (endOffset - CDR_HEADER_BYTES) % CDR_ALIGNMENT_BYTES || CDR_ALIGNMENT_BYTES;
    const standIn = { name: STAND_IN, type: "uint8", isArray: true, arrayLength: standInBytes };
    const [root, ...nested] = this.#definitions;
    return { definitions: [{ definitions: [standIn, ...root.definitions.slice(1)] }, ...nested], standInBytes };
  }
}

const codecs = new Map<string, Codec<unknown>>();

/** For a message, or a part of a service or action: `nav2_msgs/srv/IsPathValid_Request`, `…/action/FollowPath_Goal`. */
export function installedCodec<Message = Record<string, unknown>>(type: string): Codec<Message> {
  const codec = codecs.get(type) ?? new Codec(readDefinitions(type));
  codecs.set(type, codec);
  return codec as Codec<Message>;
}
