import { isScalar, isSeq, parseDocument } from "yaml";
import { InputError } from "../common/input-error.js";

const TRUE = /^(?:[yY]|yes|Yes|YES|true|True|TRUE|on|On|ON)$/;
const FALSE = /^(?:[nN]|no|No|NO|false|False|FALSE|off|Off|OFF)$/;
const DECIMAL = /^(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;

function unsignedNumber(text: string): number | undefined {
  if (/^0[0-7]+$/.test(text)) return Number.parseInt(text, 8);
  if (DECIMAL.test(text) || /^0x[0-9a-f]+$/i.test(text)) return Number(text);
  if (/^\.inf$/i.test(text)) return Number.POSITIVE_INFINITY;
  return /^\.nan$/i.test(text) ? Number.NaN : undefined;
}

/** Types an unquoted value as ROS 2 does: a boolean, then a number by C's rules, else text. */
export function typeRosScalar(text: string): boolean | number | string {
  if (TRUE.test(text)) return true;
  if (FALSE.test(text)) return false;
  const magnitude = unsignedNumber(text.replace(/^[-+]/, ""));
  if (magnitude === undefined) return text;
  return text.startsWith("-") ? -magnitude : magnitude;
}

/** The value of `-p name:=TEXT`: a scalar or a list, in YAML. */
export function parseRosValue(name: string, text: string): unknown {
  const { contents, errors } = parseDocument(text, { schema: "failsafe" });
  const refuse = () => new InputError(`Parameter ${name} cannot be ${text}. Give a number, a word or quoted text.`);
  const read = (node: unknown): unknown => {
    if (isSeq(node)) return node.items.map(read);
    if (!isScalar(node)) throw refuse();
    return node.type === "PLAIN" && !node.tag ? typeRosScalar(String(node.value)) : node.value;
  };
  if (errors.length > 0) throw refuse();
  if (contents === null) return text;
  return read(contents);
}
