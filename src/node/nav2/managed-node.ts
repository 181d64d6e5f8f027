import { randomUUID } from "node:crypto";
import { InputError } from "../../common/input-error.js";
import { headerOf } from "../../messages/convert.js";
import type { Setting } from "../../parameters/gather.js";
import type { Bus, Publisher, Topic } from "../bus.js";
import type { CoreOptions } from "../core.js";
import { NodeHandle } from "../node-handle.js";
import { serveParameters } from "../parameter-services.js";
import { Lifecycle } from "./lifecycle.js";
import { TO_POSE } from "./plan-request.js";
import { PlannerServer } from "./planner-server.js";
import { readPlanners } from "./settings/planners.js";
import type { GivenSettings } from "./settings/read-settings.js";
import { readSettings } from "./settings/read-settings.js";
import { Section } from "./settings/section.js";

/** These take effect at once. The others are read when the node is configured. */
const LIVE_PARAMETER =
  /^use_sim_time$|(^|\.)(planner|switch_margin)$|\.(tolerance|allow_unknown|use_final_approach_orientation|max_planning_time)$/;
const BOND: Topic = { name: "bond", type: "bond/msg/Status", delivery: "reliable", depth: 5 };
const BOND_TIMEOUT_SECONDS = 4;

/** Stands in for Nav2's planner_server: a lifecycle node that waits to be configured. */
export function startNav2(bus: Bus, initial: GivenSettings, options: CoreOptions): { close(): Promise<void> } {
  // Without nav2_msgs this throws now, and not when a manager first calls.
  bus.codecOf(`${TO_POSE.type}_Goal`);
  const handle = new NodeHandle(bus);
  const flagOf = (settings: readonly Setting[], name: string) => new Section(settings).flag(name, false);
  let given = initial;
  let server: PlannerServer | undefined;
  let bond: Publisher | undefined;
  let endBond: (() => void) | undefined;
  bus.setSimulatedTime(flagOf(given.server, "use_sim_time"));

  const close = async (): Promise<void> => {
    const closing = server;
    server = undefined;
    endBond?.();
    await closing?.close();
  };
  const lifecycle = new Lifecycle(handle, {
    configure() {
      const settings = readSettings(given, (text) => bus.log("warn", text));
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

  serveParameters(handle, {
    list: () => {
      const values = new Map<string, unknown>([["use_sim_time", false]]);
      for (const { name, value } of given.server) values.set(name, value);
      return Array.from(values, ([name, value]) => ({ name, value, readOnly: name === "map_file" }));
    },
    set(changes) {
      const fixed = Object.keys(changes).find((name) => !LIVE_PARAMETER.test(name));
      if (server && fixed) throw new InputError(`${fixed} is read when the node is configured. Clean it up first.`);
      const error = (text: string) => new InputError(text);
      const settings = [
        ...given.server.filter(({ name }) => !Object.hasOwn(changes, name)),
        ...Object.entries(changes).map(([name, value]) => ({ name, value, isShared: false, error })),
      ];
      const isSimulated = flagOf(settings, "use_sim_time");
      if (server)
        server.context.settings = { ...server.context.settings, planners: readPlanners(new Section(settings)) };
      bus.setSimulatedTime(isSimulated);
      given = { ...given, server: settings };
    },
  });

  if (flagOf(given.server, "autostart_node")) {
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
