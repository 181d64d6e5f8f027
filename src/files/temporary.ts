import { rmSync } from "node:fs";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const pending = new Set<string>();

function removeAll(): void {
  for (const path of pending) removeTemporary(path);
}

/** It keeps listening while it tidies, because npm and `timeout` send each signal twice. */
function onSignal(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 1) {
    // The program has a handler of its own, which runs next and should find itself alone. The exit will tidy up.
    process.off(signal, onSignal);
    return;
  }
  removeAll();
  process.kill(process.pid, signal);
}

/** Has a file or folder removed when the process ends, by Ctrl-C too, unless `removeTemporary` comes first. */
export function trackTemporary(path: string): void {
  if (pending.size === 0) {
    process.on("exit", removeAll);
    for (const signal of SIGNALS) process.prependListener(signal, onSignal);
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
