import type { Replanner } from "../replanner/replanner.js";
import { InlineHost } from "./host/inline-host.js";
import type { MemoryBus } from "./memory-bus.js";
import type { PlanObserver } from "./observer.js";
import { PlanningEngine } from "./planning/planning-engine.js";
import type { PlanningOutput } from "./planning/protocol.js";
import { type NodeOptions, WayfrontNode } from "./wayfront-node.js";

/** The node with its planner on this thread. It plans whenever the bus settles, and the same input gives the same paths. */
export function startInlineNode(
  bus: MemoryBus,
  options: NodeOptions & { observer?: PlanObserver } = {},
): { node: WayfrontNode; replanner: Replanner } {
  let onOutput: (output: PlanningOutput) => void;
  const engine = new PlanningEngine((output) => onOutput(output), options.observer);
  const host = new InlineHost(engine);
  const node = new WayfrontNode(bus, options, (listener) => {
    onOutput = listener.onOutput;
    return host;
  });
  bus.onSettle(() => host.drain());
  return { node, replanner: engine.replanner };
}
