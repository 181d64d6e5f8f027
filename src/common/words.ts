/** Rounded, with no trailing zeros and no minus on a zero. */
export const rounded = (value: number, decimals = 2): string => String(Number(value.toFixed(decimals)) + 0);

export const placeText = ({ x, y }: { x: number; y: number }): string => `(${rounded(x)}, ${rounded(y)})`;

export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;

const MAX_QUOTED_LENGTH = 80;

/** A name from a message, fit for a log line: short, and with no control characters. */
export function quote(name: string): string {
  const short = name.length > MAX_QUOTED_LENGTH ? `${name.slice(0, MAX_QUOTED_LENGTH)}…` : name;
  return `"${short.replace(/\p{Cc}/gu, "\ufffd")}"`;
}
