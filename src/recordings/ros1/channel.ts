import rosmsg from "@foxglove/rosmsg";
import { messageOf } from "../../common/input-error.js";
import type { Warn } from "../../files/warnings.js";
import { ros2TypeName } from "../ros2-channel.js";
import type { Channel } from "../storage.js";
import { compileConverter, isSequenceNumber, type Layout } from "./to-cdr.js";

export interface Connection {
  readonly name: string;
  readonly type: string;
  /** The ROS 1 `.msg` text of the type and its dependencies. */
  readonly definition: string;
  readonly latched: boolean;
}

const BUILT_IN: Readonly<Record<string, string>> = {
  time: "builtin_interfaces/Time",
  duration: "builtin_interfaces/Duration",
};
const SEPARATOR = "=".repeat(80);

/** A type whose definition cannot be understood is still listed, and only its messages are skipped. */
export function ros1Channel({ name, type, definition, latched }: Connection, warn: Warn): Channel {
  const topic = { name, latched, type: ros2TypeName(type === "tf/tfMessage" ? "tf2_msgs/TFMessage" : type) };
  try {
    const layouts = parseLayouts(type, definition);
    const convert = compileConverter(layouts);
    const toCdr = (payload: Uint8Array) =>
      convert(payload) ?? void warn(`Messages on ${name} that do not fit the definition of ${type} are skipped.`);
    return { ...topic, definition: toRos2Text(layouts), toCdr };
  } catch (error) {
    const [cause] = messageOf(error).split("\n");
    return {
      ...topic,
      toCdr: () => void warn(`Messages on ${name} are skipped: in the definition of ${type}, ${cause}`),
    };
  }
}

function parseLayouts(type: string, definition: string): Layout[] {
  const parsed = rosmsg.parse(definition, { skipTypeFixup: true });
  const names = parsed.map(({ name }) => name ?? type);
  const resolve = (short: string, owner: string): string => {
    if (short === "Header") return "std_msgs/Header";
    return short.includes("/") ? short : `${owner.split("/")[0]}/${short}`;
  };
  return parsed.map(({ definitions }, index) => ({
    name: names[index],
    fields: definitions
      .filter((field) => !field.isConstant)
      .map((field) => (field.isComplex ? { ...field, type: resolve(field.type, names[index]) } : field)),
  }));
}

/** The definition that describes the converted bytes. */
function toRos2Text(layouts: readonly Layout[]): string {
  const sections = layouts.map((layout, index) => {
    const lines = layout.fields
      .filter((field) => !isSequenceNumber(layout, field))
      .map(
        ({ type, isArray, arrayLength, name }) =>
          `${BUILT_IN[type] ?? type}${isArray ? `[${arrayLength ?? ""}]` : ""} ${name}\n`,
      );
    return (index === 0 ? "" : `MSG: ${layout.name}\n`) + lines.join("");
  });
  for (const [type, name] of Object.entries(BUILT_IN)) {
    const isUsed = layouts.some(({ fields }) => fields.some((field) => field.type === type));
    if (isUsed) sections.push(`MSG: ${name}\nint32 sec\nuint32 nanosec\n`);
  }
  return sections.join(`${SEPARATOR}\n`);
}
