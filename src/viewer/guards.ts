import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";
import * as z from "zod";
import type { Command } from "./protocol.js";

/**
 * Another site can point a name of its own at this machine, and its pages would then count as ours.
 * It cannot do that with an address or with this machine's names. The port is left free, for tunnels.
 */
export function isOwnHost({ host }: IncomingHttpHeaders, boundHost: string): boolean {
  const name = /^(?:\[(.+)\]|([^:]+))(?::\d+)?$/
    .exec(host ?? "")
    ?.slice(1)
    .find(Boolean)
    ?.toLowerCase();
  if (name === undefined) return false;
  const ownNames = ["localhost", hostname(), `${hostname()}.local`, boundHost];
  return isIP(name) !== 0 || ownNames.some((own) => own.toLowerCase() === name);
}

/** Browsers let any page open a socket to any server, but say truthfully which page asked. */
export function isOwnOrigin({ host, origin }: IncomingHttpHeaders): boolean {
  return origin === `http://${host}` || origin === `https://${host}`;
}

export function isSameToken(offered: string, token: string): boolean {
  const digest = (text: string) => createHash("sha256").update(text).digest();
  return timingSafeEqual(digest(offered), digest(token));
}

const metres = z.number().min(-1e8).max(1e8);
const point = z.strictObject({ x: metres, y: metres });
const commandSchema: z.ZodType<Command> = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("goal"), at: point }),
  z.strictObject({ kind: z.literal("wall"), from: point, to: point, erase: z.boolean() }),
  z.strictObject({ kind: z.literal("planner"), planner: z.enum(["estar", "dstar-lite"]) }),
  z.strictObject({ kind: z.literal("pause"), paused: z.boolean() }),
]);

/** Undefined for anything but a well-formed command. */
export function parseCommand(text: string): Command | undefined {
  try {
    return commandSchema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
