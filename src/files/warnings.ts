import { checkArgument } from "../common/arguments.js";

export interface WarningOptions {
  /** Hears of what is odd about a file but does not stop it being read. The default prints to standard error. */
  readonly onWarning?: (text: string) => void;
}

export type Warn = (text: string) => void;

/** Passes on each distinct warning once, however often a file is gone through. */
export function warnOnce(options: WarningOptions): Warn {
  const onWarning = options?.onWarning ?? ((text: string) => process.emitWarning(text, "Wayfront"));
  checkArgument(typeof onWarning === "function", "onWarning", onWarning, "a function, such as console.warn");
  const given = new Set<string>();
  return (text) => {
    if (given.has(text)) return;
    given.add(text);
    onWarning(text);
  };
}
