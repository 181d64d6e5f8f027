import { keepNewest, type Supersession } from "../host/keep-newest.js";
import type { PlanningInput } from "./protocol.js";

/** A planner that has fallen this many scans behind one laser skips the older ones, as a full ROS queue would. */
const MAX_SCANS_EACH = 20;

function ruleFor({ change }: PlanningInput): Supersession {
  const { kind } = change;
  switch (kind) {
    case "patch":
      return { kind, limit: Infinity, replacedBy: "map" };
    case "scan":
      return { kind: `scan ${change.frame}`, limit: MAX_SCANS_EACH };
    case "map":
    case "keepout":
    case "goal":
    case "moved":
    case "fields":
    case "clear-obstacles":
      return { kind, limit: 1 };
    default:
      return { kind, limit: Infinity };
  }
}

/** Keeps the newest of each input that replaces its like, and every patch since the newest map. */
export function mergeInputs(inputs: PlanningInput[]): PlanningInput[] {
  if (inputs.length < 2) return inputs;
  const kept = keepNewest(inputs, ruleFor);
  // Latency counts from the oldest input, even one that was dropped.
  kept[0] = { ...kept[0], sentMs: inputs[0].sentMs };
  return kept;
}
