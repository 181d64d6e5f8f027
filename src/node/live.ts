import type { Bus } from "./bus.js";
import { WorkerHost } from "./host/worker-host.js";
import type { ObserverModule } from "./observer.js";
import { type NodeOptions, WayfrontNode } from "./wayfront-node.js";

/** The node with its planner in a worker thread. Throws `InputError` for a bad parameter. */
export function startLiveNode(bus: Bus, options: NodeOptions & { observer?: ObserverModule } = {}): WayfrontNode {
  const moduleUrl = new URL("./planning/worker-engine.js", import.meta.url).href;
  return new WayfrontNode(bus, options, (listener) => new WorkerHost({ moduleUrl, data: options.observer }, listener));
}
