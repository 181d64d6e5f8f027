import { InputError } from "../../common/input-error.js";
import { parseFootprint } from "../../parameters/footprint.js";
import { withShape } from "../../parameters/settings.js";
import type { NodeHandle } from "../node-handle.js";
import type { ParameterEntry } from "../parameter-services.js";
import { serveParameters } from "../parameter-services.js";
import type { ServerContext } from "./context.js";
import type { GivenSettings, Nav2Settings } from "./settings/read-settings.js";
import { COSTMAP_NODE, readSettings, sectionsFor } from "./settings/read-settings.js";
import { Section } from "./settings/section.js";

type Node = "server" | "costmap";

/** A list of plugins and a plugin's own parameters are set one at a time, and make no sense until all are. */
const NAMES_PLUGINS = /(^|[._])(plugins?|filters|observation_sources)$/;
const SHAPES_ROBOT = /^(robot_radius|footprint|footprint_padding)$/;

interface Reading {
  readonly sections: Record<Node, Section>;
  readonly warnings: readonly string[];
  readonly settings: Nav2Settings | InputError;
}

/** The parameters of `planner_server` and of its costmap's node, as `ros2 param` reads and sets them. */
export class Nav2Parameters {
  given: GivenSettings;
  readonly #handle: NodeHandle;
  /** Nothing unless the node is configured. */
  readonly #context: () => ServerContext | undefined;
  #reading: Reading;

  constructor(handle: NodeHandle, given: GivenSettings, context: () => ServerContext | undefined) {
    this.given = given;
    this.#handle = handle;
    this.#context = context;
    this.#reading = read(given);
    this.#followClock();
    for (const node of ["server", "costmap"] as const) {
      const store = {
        list: () => this.#list(node),
        set: (changes: Record<string, unknown>) => this.#set(node, changes),
      };
      serveParameters(handle, store, node === "costmap" ? COSTMAP_NODE : undefined);
    }
  }

  #list(node: Node): ParameterEntry[] {
    const values = this.#reading.sections[node].values().set("use_sim_time", this.#usesSimulatedTime);
    const fixed = node === "server" ? "map_file" : "use_sim_time";
    return Array.from(values, ([name, value]) => ({ name, value: asParameter(name, value), readOnly: name === fixed }));
  }

  #set(node: Node, changes: Record<string, unknown>): void {
    const names = Object.keys(changes);
    const error = (text: string): InputError => new InputError(text);
    const kept = this.given[node].filter(({ name }) => !names.includes(name));
    const added = names.map((name) => ({ name, value: changes[name], isShared: false, error }));
    const given = { ...this.given, [node]: [...kept, ...added] };
    const reading = read(given);
    const { settings, sections } = reading;
    const context = this.#context();
    const mayWait = (name: string): boolean => !context && NAMES_PLUGINS.test(name);
    if (settings instanceof InputError) {
      const wasBroken = this.#reading.settings instanceof InputError;
      if (!wasBroken && !names.every(mayWait)) throw settings;
      new Section(given.server).flag("use_sim_time", false);
    } else {
      const unknown = names.find((name) => !sections[node].wasRead(name) && !mayWait(name));
      if (unknown) {
        throw new InputError(`Unknown parameter "${unknown}". ${this.#adviceFor(node, unknown)}`);
      }
      if (context) reconfigure(context, settings, names);
    }
    const news = context ? reading.warnings.filter((text) => !this.#reading.warnings.includes(text)) : [];
    for (const text of news) this.#handle.warn(text);
    this.given = given;
    this.#reading = reading;
    this.#followClock();
  }

  #adviceFor(node: Node, unknown: string): string {
    const { bus } = this.#handle;
    const { sections } = this.#reading;
    if (node === "server" && sections.costmap.wasRead(unknown)) return `Set it on ${bus.resolve(COSTMAP_NODE)}.`;
    if (node === "costmap" && sections.server.wasRead(unknown)) return `Set it on ${bus.fullName}.`;
    const meant = sections[node].meantBy(unknown);
    return meant ? `Did you mean "${meant}"?` : '"ros2 param list" gives the names.';
  }

  get #usesSimulatedTime(): boolean {
    return new Section(this.given.server).flag("use_sim_time", false);
  }

  #followClock(): void {
    this.#handle.bus.setSimulatedTime(this.#usesSimulatedTime);
  }
}

/** Humble's endless waits are left out, since `ros2 param load` cannot give them back. A footprint is text, as in Nav2. */
function asParameter(name: string, value: unknown): unknown {
  if (value === Infinity) return undefined;
  const corners = name === "footprint" && typeof value !== "string" ? parseFootprint(value) : undefined;
  return corners ? JSON.stringify(corners.map(({ x, y }) => [x, y])) : value;
}

function read(given: GivenSettings): Reading {
  const sections = sectionsFor(given);
  const warnings: string[] = [];
  try {
    return { sections, warnings, settings: readSettings(given, (text) => warnings.push(text), sections) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { sections, warnings, settings: error };
  }
}

/** What topics, services and timers were made from. */
function structureOf(settings: Nav2Settings): string {
  const { extent, sources, masks, planners, parameters, layerNames, obstacleLayerNames } = settings;
  return JSON.stringify([
    [extent, layerNames, obstacleLayerNames, parameters.global_frame],
    [settings.heartbeatSeconds, settings.publishHertz, settings.hasStampedFootprint],
    sources.map(({ name, topic, isCloud }) => [name, topic, isCloud]),
    masks.map(({ name, infoTopic, speedLimitTopic }) => [name, infoTopic, speedLimitTopic]),
    planners.map(({ id }) => id),
  ]);
}

function reconfigure(context: ServerContext, read: Nav2Settings, names: readonly string[]): void {
  const { core, settings: before } = context;
  if (structureOf(read) !== structureOf(before)) {
    throw new InputError(`${names.join(", ")} is read when the node is configured. Clean it up first.`);
  }
  // A footprint that came on its topic stays.
  const keepsShape = !names.some((name) => SHAPES_ROBOT.test(name));
  const settings = keepsShape ? withShape(read, before.shape, read.customInscribedMetres) : read;
  core.inputs.check(settings);
  context.settings = settings;
  core.configure(settings);
  for (const [index, { name, isEnabled }] of settings.masks.entries()) {
    if (names.includes(`${name}.enabled`)) core.inputs.masks[index].setEnabled(isEnabled);
  }
}
