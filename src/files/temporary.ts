import { rmSync } from "node:fs";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const pending = new Set<string>();

function removeAll(): void {
  for (const path of pending) removeTemporary(path);
}

/** Runs first and only once, so a handler of the program's own finds itself alone, and the exit then tidies up. */
function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 0) return;
  removeAll();
  process.kill(process.pid, signal);
}

/** Has a file or folder removed when the process ends, by Ctrl-C too, unless `removeTemporary` comes first. */
export function trackTemporary(path: string): void {
  if (pending.size === 0) {
    process.on("exit", removeAll);
    for (const signal of SIGNALS) process.prependOnceListener(signal, onSignal);
  }
  pending.add(path);
}

export function removeTemporary(path: string): void {
  rmSync(path, { recursive: true, force: true });
  pending.delete(path);
  if (pending.size > 0) return;
  process.off("exit", removeAll);
  for (const signal of SIGNALS) process.off(signal, onSignal);
}
