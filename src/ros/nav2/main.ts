import { setFlagsFromString } from "node:v8";
import { InputError } from "../../common/input-error.js";
import type { Setting } from "../../parameters/gather.js";
import { requireInstalled } from "../interfaces.js";
import type { NodeSetup } from "../node-setup.js";
import { serveParameters } from "../parameter-services.js";
import type { RosNode } from "../ros-node.js";
import { Bond } from "./bond.js";
import { Lifecycle } from "./lifecycle.js";
import { PlannerServer } from "./planner-server.js";
import { TO_POSE } from "./planning/actions.js";
import { readPlanners } from "./settings/planners.js";
import { gatherNav2Settings, readSettings } from "./settings/read-settings.js";
import { Section } from "./settings/section.js";

/** These take effect at once. The others are read when the node is configured. */
const LIVE_PARAMETER =
  /^use_sim_time$|(^|\.)(planner|switch_margin)$|\.(tolerance|allow_unknown|use_final_approach_orientation|max_planning_time)$/;

/** Stands in for Nav2's planner_server: a lifecycle node that waits to be configured. */
export function startNav2(node: RosNode, setup: NodeSetup): { close(): Promise<void> } {
  requireInstalled(TO_POSE.type);
  // This thread's heap is so small that each large map would set off a full collection, which outlasts Nav2's deadline.
  setFlagsFromString("--heap-growing-percent=400");
  const warn = (text: string) => node.log("warn", text);
  let given = gatherNav2Settings(setup, node, warn);
  let server: PlannerServer | undefined;
  const bond = new Bond(node);
  const usesSimulatedTime = (settings: readonly Setting[]) => new Section(settings).flag("use_sim_time", false);
  node.setSimulatedTime(usesSimulatedTime(given.server));

  const close = async (): Promise<void> => {
    const closing = server;
    server = undefined;
    bond.end();
    await closing?.close();
  };
  const lifecycle = new Lifecycle(node, {
    configure() {
      const settings = readSettings(given, warn);
      if (settings.heartbeatSeconds > 0) bond.prepare();
      server = new PlannerServer(node, settings, setup.observer);
    },
    async activate() {
      await server?.activate();
      if (server?.settings.heartbeatSeconds) bond.form(server.settings.heartbeatSeconds);
    },
    deactivate() {
      server?.deactivate();
      bond.end();
    },
    cleanup: close,
    shutdown: close,
  });

  serveParameters(node, {
    list: () => {
      const values = new Map<string, unknown>([["use_sim_time", false]]);
      for (const { name, value } of given.server) values.set(name, value);
      return Array.from(values, ([name, value]) => ({ name, value }));
    },
    set(changes) {
      const fixed = Object.keys(changes).find((name) => !LIVE_PARAMETER.test(name));
      if (server && fixed) throw new InputError(`${fixed} is read when the node is configured. Clean it up first.`);
      const error = (text: string) => new InputError(text);
      const settings = [
        ...given.server.filter(({ name }) => !Object.hasOwn(changes, name)),
        ...Object.entries(changes).map(([name, value]) => ({ name, value, isShared: false, error })),
      ];
      const isSimulated = usesSimulatedTime(settings);
      server?.setPlanners(readPlanners(new Section(settings)));
      node.setSimulatedTime(isSimulated);
      given = { ...given, server: settings };
    },
  });

  if (new Section(given.server).flag("autostart_node", false)) {
    void lifecycle.change("configure").then((isConfigured) => isConfigured && lifecycle.change("activate"));
  } else node.log("info", "Waiting for a lifecycle manager. Without one, start with -p autostart_node:=true.");
  return { close };
}
