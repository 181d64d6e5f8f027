export interface WarningOptions {
  /** Hears of what is odd about a file but does not stop it being read. The default prints to standard error. */
  readonly onWarning?: (text: string) => void;
}

export type Warn = (text: string) => void;

/** Passes on each distinct warning once, however often a file is gone through. */
export function warnOnce({ onWarning = (text) => process.emitWarning(text, "Wayfront") }: WarningOptions): Warn {
  const given = new Set<string>();
  return (text) => {
    if (given.has(text)) return;
    given.add(text);
    onWarning(text);
  };
}
