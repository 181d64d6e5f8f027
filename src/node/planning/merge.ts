import type { PlanningInput } from "./protocol.js";

/** A planner that has fallen this many scans behind one laser skips the older ones, as a full ROS queue would. */
const MAX_SCANS_EACH = 20;

/** Keeps the newest of each input that replaces its like, and every patch since the newest map. */
export function mergeInputs(inputs: PlanningInput[]): PlanningInput[] {
  if (inputs.length < 2) return inputs;
  const laterCounts = new Map<string, number>();
  const countLater = (key: string): number => {
    const count = laterCounts.get(key) ?? 0;
    laterCounts.set(key, count + 1);
    return count;
  };
  const isNeeded = ({ change }: PlanningInput): boolean => {
    switch (change.kind) {
      case "patch":
        return !laterCounts.has("map");
      case "scan":
        return countLater(`scan ${change.frame}`) < MAX_SCANS_EACH;
      case "map":
      case "keepout":
      case "goal":
      case "moved":
      case "fields":
      case "clear-obstacles":
        return countLater(change.kind) === 0;
      default:
        return true;
    }
  };
  const kept = inputs.toReversed().filter(isNeeded).reverse();
  // Latency counts from the oldest input, even one that was dropped.
  kept[0] = { ...kept[0], sentMs: inputs[0].sentMs };
  return kept;
}
