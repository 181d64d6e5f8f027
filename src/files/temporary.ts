import { rmSync } from "node:fs";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const pending = new Set<string>();

function removeAll(): void {
  for (const path of pending) removeTemporary(path);
}

/** Stands aside when the program handles the signal itself: its exit will tidy up. */
function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) return;
  removeAll();
  process.kill(process.pid, signal);
}

/** Has a file or folder removed when the process ends, by Ctrl-C too, unless `removeTemporary` comes first. */
export function trackTemporary(path: string): void {
  if (pending.size === 0) {
    process.on("exit", removeAll);
    for (const signal of SIGNALS) process.on(signal, onSignal);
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
