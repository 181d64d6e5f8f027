import type { Delivery } from "../node/bus.js";
import type { ActionQos, Qos } from "./addon.js";

const KEEP_LAST = 1;
const RELIABLE = 1;
const BEST_EFFORT = 2;
const TRANSIENT_LOCAL = 1;
const VOLATILE = 2;
const DEFAULT_LIVELINESS = 0;

export function qosOf(delivery: Delivery, depth: number): Qos {
  return {
    history: KEEP_LAST,
    depth,
    reliability: delivery === "sensor" ? BEST_EFFORT : RELIABLE,
    durability: delivery === "latched" ? TRANSIENT_LOCAL : VOLATILE,
    liveliness: DEFAULT_LIVELINESS,
    avoidRosNameSpaceConventions: false,
  };
}

/** The most that a subscriber can ask of a publisher with this profile. */
export function deliveryOf(offered: { reliability: number; durability: number }): Delivery {
  if (offered.reliability === BEST_EFFORT) return "sensor";
  return offered.durability === TRANSIENT_LOCAL ? "latched" : "reliable";
}

export const SERVICE_QOS: Qos = "qos_profile_services_default";

export const ACTION_QOS: ActionQos = [
  SERVICE_QOS,
  SERVICE_QOS,
  SERVICE_QOS,
  "qos_profile_default",
  "qos_profile_action_status_default",
];
