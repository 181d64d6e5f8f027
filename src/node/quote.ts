const MAX_LENGTH = 80;

/** A name from a message, fit for a log line: short, and with no control characters. */
export function quote(name: string): string {
  const short = name.length > MAX_LENGTH ? `${name.slice(0, MAX_LENGTH)}…` : name;
  return `"${short.replace(/\p{Cc}/gu, "\ufffd")}"`;
}
