// One type name has different layouts in different distros, so these codecs come from the installed definitions.

import { readFileSync } from "node:fs";
import rosmsg from "@foxglove/rosmsg";
import { InputError } from "../common/input-error.js";
import { Codec } from "../messages/codec.js";
import type { Definition } from "../messages/definitions.js";
import { typeParts } from "./addon.js";
import { findInPrefixes } from "./ament.js";

const SECTIONS: Readonly<Record<string, number>> = { Request: 0, Response: 1, Goal: 0, Result: 1, Feedback: 2 };

/** The parser turns these two into ROS 1's primitives. */
const TIME_TYPES: Readonly<Record<string, string>> = {
  time: "builtin_interfaces/Time",
  duration: "builtin_interfaces/Duration",
};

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

function readDefinition(type: string): Definition {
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
function readDefinitions(type: string): Definition[] {
  const found = new Map([[type, readDefinition(type)]]);
  for (const { definitions } of found.values()) {
    for (const field of definitions) {
      if (field.isComplex && !found.has(field.type)) found.set(field.type, readDefinition(field.type));
    }
  }
  return [...found.values()];
}

const codecs = new Map<string, Codec<unknown>>();

/** For a message, or a part of a service or action: `nav2_msgs/srv/IsPathValid_Request`, `…/action/FollowPath_Goal`. */
export function installedCodec<Message = Record<string, unknown>>(type: string): Codec<Message> {
  const codec = codecs.get(type) ?? new Codec(type, readDefinitions(type));
  codecs.set(type, codec);
  return codec as Codec<Message>;
}
