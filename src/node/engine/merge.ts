// An engine that has fallen this far behind one sensor skips its older readings, as a full ROS queue would.
import type { Change, EngineInput } from "./protocol.js";

const MAX_SCANS_EACH = 20;
const MAX_CLOUDS_EACH = 2;

/** Of the changes that share a key, only the newest `limit` are needed. */
function ruleFor(change: Change): { key: string; limit: number } {
  const { kind } = change;
  if (kind === "keepout") return { key: `${kind} ${change.name}`, limit: 1 };
  if (kind !== "reading")
    return { key: kind, limit: ["map", "goals", "moved", "fields"].includes(kind) ? 1 : Infinity };
  return { key: `${kind} ${change.sensor}`, limit: "scan" in change.reading ? MAX_SCANS_EACH : MAX_CLOUDS_EACH };
}

/** Keeps the newest of each input that replaces its like, and every patch since the newest map, in their order. */
export function mergeInputs(inputs: EngineInput[]): EngineInput[] {
  if (inputs.length < 2) return inputs;
  const laterCounts = new Map<string, number>();
  const isNeeded = ({ change }: EngineInput): boolean => {
    const { key, limit } = ruleFor(change);
    const laterCount = laterCounts.get(key) ?? 0;
    laterCounts.set(key, laterCount + 1);
    return laterCount < limit && !(change.kind === "patch" && laterCounts.has("map"));
  };
  const kept = inputs.toReversed().filter(isNeeded).reverse();
  // Latency counts from the oldest input, even one that was dropped.
  kept[0] = { ...kept[0], sentMs: inputs[0].sentMs };
  return kept;
}
