import { InvalidArgumentError } from "commander";

export const LOOPBACK = "127.0.0.1";
/** Clear of foxglove_bridge (8765), rosbridge (9090) and web_video_server (8080). */
export const DEFAULT_PORT = 8737;

export function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 1 to 65535, or 0 for any free port.");
}
