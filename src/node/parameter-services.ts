import { InputError } from "../common/input-error.js";
import { stampOf } from "../messages/convert.js";
import type { NodeHandle } from "./node-handle.js";

export interface ParameterEntry {
  readonly name: string;
  /** A boolean, string, number (a double), bigint (an integer), or a list of one of those. */
  readonly value: unknown;
  readonly description?: string;
  readonly readOnly?: boolean;
}

export interface ParameterStore {
  list(): readonly ParameterEntry[];
  /** Makes all of the changes, or throws `InputError` and makes none. Integers arrive as numbers. */
  set(changes: Record<string, unknown>): void;
}

/** rcl_interfaces/ParameterValue: `type` says which of the other fields counts. */
type ValueMessage = { type: number } & Record<string, unknown>;
type ParameterMessage = { name: string; value: ValueMessage };

/** The field that holds a value, by the number of its type. 0 is "not set". */
const VALUE_FIELDS = [
  undefined,
  "bool_value",
  "integer_value",
  "double_value",
  "string_value",
  "byte_array_value",
  "bool_array_value",
  "integer_array_value",
  "double_array_value",
  "string_array_value",
];
const KINDS: Readonly<Record<string, string>> = {
  boolean: "bool",
  bigint: "integer",
  number: "double",
  string: "string",
};

function toMessage(value: unknown): ValueMessage {
  const field = Array.isArray(value) ? `${KINDS[typeof (value[0] ?? "")]}_array_value` : `${KINDS[typeof value]}_value`;
  return { type: Math.max(0, VALUE_FIELDS.indexOf(field)), [field]: value };
}

const plain = (item: unknown): unknown => (typeof item === "bigint" ? Number(item) : item);

function isSameValue(one: unknown, other: unknown): boolean {
  if (!Array.isArray(one) || !Array.isArray(other)) return one === plain(other);
  return one.length === other.length && one.every((item, index) => isSameValue(item, other[index]));
}

function fromMessage({ name, value: message }: ParameterMessage): unknown {
  const field = VALUE_FIELDS[message.type];
  if (field === undefined) throw new InputError(`Parameter ${name} cannot be unset. Give it a value.`);
  const value = message[field];
  if (typeof value !== "object") return plain(value);
  return Array.from(value as ArrayLike<unknown>, field === "bool_array_value" ? Boolean : plain);
}

function listNames(names: string[], prefixes: string[], depth: number): { names: string[]; prefixes: string[] } {
  const isShallow = (name: string): boolean => depth === 0 || name.split(".").length <= depth;
  const isUnder = (name: string, prefix: string): boolean =>
    name === prefix || (name.startsWith(`${prefix}.`) && isShallow(name.slice(prefix.length + 1)));
  const found = names.filter((name) =>
    prefixes.length === 0 ? isShallow(name) : prefixes.some((prefix) => isUnder(name, prefix)),
  );
  const parents = found.filter((name) => name.includes(".")).map((name) => name.slice(0, name.lastIndexOf(".")));
  return { names: found, prefixes: [...new Set(parents)] };
}

/** Offers the services and events that `ros2 param` and rqt use, for this node or as a `Service.node`. */
export function serveParameters(handle: NodeHandle, store: ParameterStore, node?: string): void {
  const { bus } = handle;
  const fullName = node === undefined ? bus.fullName : bus.resolve(node);
  const eventType = "rcl_interfaces/msg/ParameterEvent";
  const events = handle.advertise({ name: "/parameter_events", type: eventType, delivery: "reliable", depth: 1000 });
  const find = (name: string): ParameterEntry | undefined => store.list().find((entry) => entry.name === name);
  const messageFor = (name: string): ValueMessage => toMessage(find(name)?.value);

  function announce(field: "new_parameters" | "changed_parameters", names: string[]): void {
    const stamp = stampOf(bus.nowNs());
    const parameters = names.map((name) => ({ name, value: messageFor(name) }));
    events.publish(bus.codecOf(eventType).encode({ stamp, node: fullName, [field]: parameters }));
  }

  function set(parameters: ParameterMessage[]): { successful: boolean; reason?: string } {
    let names: string[];
    try {
      // `ros2 param load` sets everything, also what cannot change.
      const changes = parameters
        .map((parameter) => [parameter.name, fromMessage(parameter)] as const)
        .filter(([name, value]) => !isSameValue(value, find(name)?.value));
      names = changes.map(([name]) => name);
      const fixed = names.find((name) => find(name)?.readOnly);
      if (fixed) throw new InputError(`Parameter ${fixed} is read only at start. Set it there, and restart the node.`);
      if (changes.length > 0) store.set(Object.fromEntries(changes));
    } catch (error) {
      if (error instanceof InputError) return { successful: false, reason: error.message };
      throw error;
    }
    if (names.length > 0) announce("changed_parameters", names);
    return { successful: true };
  }

  function describe(name: string): object {
    const { type } = messageFor(name);
    const entry = find(name);
    return { name, type, description: entry?.description, read_only: entry?.readOnly };
  }

  function serve<Request>(name: string, typeName: string, answer: (request: Request) => object): void {
    handle.serve(`${node ?? "~"}/${name}`, `rcl_interfaces/srv/${typeName}`, answer, node);
  }

  type Names = { names: string[] };
  type Changes = { parameters: ParameterMessage[] };
  // A value that is not set would be dumped as null, which cannot be loaded.
  const allNames = (): string[] => store.list().flatMap(({ name, value }) => (value === undefined ? [] : name));
  serve<Names>("get_parameters", "GetParameters", ({ names }) => ({ values: names.map(messageFor) }));
  serve<Names>("get_parameter_types", "GetParameterTypes", ({ names }) => ({
    types: names.map((name) => messageFor(name).type),
  }));
  serve<Names>("describe_parameters", "DescribeParameters", ({ names }) => ({ descriptors: names.map(describe) }));
  serve<{ prefixes: string[]; depth: bigint }>("list_parameters", "ListParameters", ({ prefixes, depth }) => ({
    result: listNames(allNames(), prefixes, Number(depth)),
  }));
  serve<Changes>("set_parameters", "SetParameters", ({ parameters }) => ({
    results: parameters.map((parameter) => set([parameter])),
  }));
  serve<Changes>("set_parameters_atomically", "SetParametersAtomically", ({ parameters }) => ({
    result: set(parameters),
  }));
  announce("new_parameters", allNames());
}
