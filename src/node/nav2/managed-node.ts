import { randomUUID } from "node:crypto";
import { headerOf } from "../../messages/convert.js";
import type { Bus, Publisher, Topic } from "../bus.js";
import type { CoreOptions } from "../core.js";
import { NodeHandle } from "../node-handle.js";
import { Lifecycle } from "./lifecycle.js";
import { Nav2Parameters } from "./parameters.js";
import { TO_POSE } from "./plan-request.js";
import { PlannerServer } from "./planner-server.js";
import type { GivenSettings } from "./settings/read-settings.js";
import { readSettings } from "./settings/read-settings.js";
import { Section } from "./settings/section.js";

const BOND: Topic = { name: "bond", type: "bond/msg/Status", delivery: "reliable", depth: 5 };
const BOND_TIMEOUT_SECONDS = 4;

/** Stands in for Nav2's planner_server: a lifecycle node that waits to be configured. */
export function startNav2(bus: Bus, initial: GivenSettings, options: CoreOptions): { close(): Promise<void> } {
  // Without nav2_msgs this throws now, and not when a manager first calls.
  bus.codecOf(`${TO_POSE.type}_Goal`);
  const handle = new NodeHandle(bus);
  let server: PlannerServer | undefined;
  let bond: Publisher | undefined;
  let endBond: (() => void) | undefined;
  const parameters = new Nav2Parameters(handle, initial, () => server?.context);

  const close = async (): Promise<void> => {
    const closing = server;
    server = undefined;
    endBond?.();
    await closing?.close();
  };
  const lifecycle = new Lifecycle(handle, {
    configure() {
      const settings = readSettings(parameters.given, (text) => bus.log("warn", text));
      // Well before the bond forms, so that the manager has found the publisher by then.
      if (settings.heartbeatSeconds > 0) bond ??= handle.advertise(BOND);
      server = new PlannerServer(bus, settings, options);
    },
    async activate() {
      await server?.activate();
      const periodSeconds = server?.context.settings.heartbeatSeconds;
      if (bond && periodSeconds) endBond = formBond(handle, bond, periodSeconds);
    },
    deactivate() {
      server?.deactivate();
      endBond?.();
    },
    cleanup: close,
    shutdown: close,
  });

  if (new Section(initial.server).flag("autostart_node", false)) {
    void lifecycle.change("configure").then((isConfigured) => isConfigured && lifecycle.change("activate"));
  } else bus.log("info", "Waiting for a lifecycle manager. Without one, start with -p autostart_node:=true.");
  return { close };
}

/** The heartbeat that Nav2's lifecycle manager watches. As in Nav2's servers, the manager's own is not watched. */
function formBond(handle: NodeHandle, publisher: Publisher, periodSeconds: number): () => void {
  const { bus } = handle;
  const status = {
    id: bus.fullName.split("/").at(-1),
    instance_id: randomUUID(),
    heartbeat_timeout: BOND_TIMEOUT_SECONDS,
    heartbeat_period: periodSeconds,
  };
  const beat = (active: boolean) =>
    publisher.publish(bus.codecOf(BOND.type).encode({ ...status, header: headerOf("", bus.nowNs()), active }));
  const stop = bus.every(periodSeconds, () => beat(true));
  beat(true);
  return handle.own(() => {
    stop();
    beat(false);
  });
}
