// Slips on a command line that Commander lets pass, or refuses with no remedy.
import type { Command } from "commander";
import { shellQuote } from "../common/shell-quote.js";
import { nearestName } from "../common/suggest.js";
import { printWarning } from "./output.js";

const hasOption = (command: Command, flag: string): boolean => command.options.some(({ long }) => long === flag);

/** Commander keeps the last value of an option that takes one, and drops the others in silence. */
export function warnOfRepeats(command: Command): void {
  for (const option of command.options.filter(({ required, optional }) => required || optional)) {
    const given = new Set<string>();
    command.on(`option:${option.name()}`, (text: string) => {
      if (given.has(text) || given.add(text).size === 1) return;
      if (Array.isArray(command.getOptionValue(option.attributeName()))) return;
      const isWaypoint = option.long === "--goal" && hasOption(command, "--via");
      const remedy = isWaypoint ? " To pass a place on the way, give it with --via." : "";
      printWarning(`${option.long} is given more than once, and only the last counts.${remedy}`);
    });
  }
}

/** For arguments that were refused: how to set the parameter that one of them seems to mean. */
export async function adviseOnParameter(command: Command, args: readonly string[]): Promise<string | undefined> {
  if (!hasOption(command, "--param")) return undefined;
  const { PARAMETER_NAMES } = await import("../parameters/schema.js");
  for (const [index, arg] of args.entries()) {
    const [, dashes, word, value] = /^(--)?([a-z][\w-]*)(?::?=(.*))?$/is.exec(arg) ?? [];
    const isStray = dashes
      ? !hasOption(command, `--${word}`)
      : value !== undefined && !/^(-p|--param)$/.test(args[index - 1]);
    if (!isStray) continue;
    const flags = command.options.map((option) => option.name());
    const spelt = word
      .replace(/([a-z])([A-Z])/g, "$1_$2")
      .replaceAll("-", "_")
      .toLowerCase();
    const name =
      nearestName(spelt, [...PARAMETER_NAMES, ...flags]) ?? PARAMETER_NAMES.find((each) => each.endsWith(`_${spelt}`));
    if (name === undefined || !PARAMETER_NAMES.includes(name)) continue;
    const next = /^(?!--|-[a-z])/.test(args[index + 1] ?? "--") ? args[index + 1] : "VALUE";
    return `${name} is a parameter. Set it with -p ${shellQuote(`${name}=${value ?? next}`)}`;
  }
  return undefined;
}
