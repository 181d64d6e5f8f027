import { LIMITS } from "../../../common/limits.js";
import type { CostmapOptions, Inflation, ZoneInflation } from "../../../costmap/options.js";
import type { Extent, MaskSettings, Settings } from "../../../parameters/settings.js";
import { passOverNoEffect } from "./no-effect.js";
import type { Section, Warn } from "./section.js";
import { pluginOf } from "./section.js";
import { readSources } from "./sources.js";

const PACKAGE = "nav2_costmap_2d::";
const DEFAULT_LAYERS = new Map([
  ["static_layer", `${PACKAGE}StaticLayer`],
  ["obstacle_layer", `${PACKAGE}ObstacleLayer`],
  ["inflation_layer", `${PACKAGE}InflationLayer`],
]);

type Kind = "static" | "obstacle" | "voxel" | "inflation" | "keepout" | "speed";

const KINDS = new Map<string, Kind>([
  [`${PACKAGE}StaticLayer`, "static"],
  [`${PACKAGE}ObstacleLayer`, "obstacle"],
  [`${PACKAGE}VoxelLayer`, "voxel"],
  [`${PACKAGE}InflationLayer`, "inflation"],
  [`${PACKAGE}LegacyInflationLayer`, "inflation"],
  [`${PACKAGE}KeepoutFilter`, "keepout"],
  [`${PACKAGE}SpeedFilter`, "speed"],
]);

const WAY_ROUND = "or keep Nav2's planner_server and run beside_nav2.launch.py, which plans on Nav2's own costmap.";

interface Layer {
  readonly section: Section;
  readonly kind: Kind;
  readonly isEnabled: boolean;
}

export interface LayerSettings extends Pick<Settings, "extent" | "sources" | "masks" | "clearsFootprint"> {
  readonly costmap: Omit<CostmapOptions, "inscribedRadiusMetres">;
  /** Replaces the radius that the footprint gives. */
  readonly customInscribedMetres: number | undefined;
  /** Of all the layers, and of those that hold sensed obstacles. */
  readonly layerNames: readonly string[];
  readonly obstacleLayerNames: readonly string[];
}

export function readLayers(costmap: Section, distro: string, warn: Warn): LayerSettings {
  const listed = [...costmap.list("plugins", [...DEFAULT_LAYERS.keys()]), ...costmap.list("filters", [])];
  const names = [...new Set(listed)];
  const layers = names.flatMap((name) => readLayer(costmap.child(name), warn));
  const enabled = (...kinds: Kind[]) => layers.filter(({ kind, isEnabled }) => isEnabled && kinds.includes(kind));
  const [staticLayer, secondStatic] = enabled("static").map(({ section }) => section);
  if (secondStatic) {
    throw secondStatic.error("plugin", `is a second static layer, and Wayfront has one. Remove it, ${WAY_ROUND}`);
  }
  // One inflation layer may be named in both lists, and then runs twice.
  const inOrder = listed.flatMap((name) => layers.filter(({ section }) => section.name === name));
  const { inflation, zoneInflation } = readOrder(costmap, inOrder, warn);
  const obstacleLayers = enabled("obstacle", "voxel").map(({ section, kind }) => ({
    section,
    isVoxel: kind === "voxel",
  }));
  const metresPerCell = costmap.number("resolution", 0.1, 0.001);
  const inscribedValue = costmap.number("inscribed_obstacle_cost_value", distro >= "lyrical" ? 99 : -1, -1);
  const customMetres = inflation?.number("custom_inscribed_radius", -1, -Infinity) ?? -1;
  return {
    extent: readExtent(costmap, staticLayer, metresPerCell, warn),
    costmap: {
      mapType: "map",
      scanGridMetresPerCell: metresPerCell,
      goesBeyondMap: costmap.flag("rolling_window", false),
      trackUnknownSpace: costmap.flag("track_unknown_space", false),
      trinary: costmap.flag("trinary_costmap", true),
      lethalThreshold: Math.min(costmap.number("lethal_cost_threshold", 100, 1), 100),
      inscribedValue: inscribedValue < 0 ? undefined : inscribedValue,
      ...readInflation(inflation),
      zoneInflation,
      inflateUnknown: inflation?.flag("inflate_unknown", false),
      inflateAroundUnknown: inflation?.flag("inflate_around_unknown", false),
    },
    customInscribedMetres: customMetres >= 0 ? customMetres : undefined,
    sources: readSources(obstacleLayers, warn),
    masks: layers.filter(({ kind }) => kind === "keepout" || kind === "speed").map(readFilter),
    clearsFootprint: obstacleLayers.every(({ section }) => section.flag("footprint_clearing_enabled", true)),
    layerNames: names,
    obstacleLayerNames: obstacleLayers.map(({ section }) => section.name),
  };
}

const readInflation = (section: Section | undefined): Inflation => ({
  inflationRadiusMetres: section?.number("inflation_radius", 0.55) ?? 0,
  costScalingFactor: section?.number("cost_scaling_factor", 10) ?? 0,
});

/** In Nav2 a layer acts on those before it in `plugins`, and `filters` come after them all. */
function readOrder(
  costmap: Section,
  all: readonly Layer[],
  warn: Warn,
): { inflation?: Section; zoneInflation?: ZoneInflation } {
  // A filter can be switched on later.
  const layers = all.filter(({ kind, isEnabled }) => isEnabled || kind === "keepout");
  const namesOf = (some: readonly Layer[], ...kinds: Kind[]): string[] =>
    some.filter(({ kind }) => kinds.includes(kind)).map(({ section }) => section.name);
  const [first, second, third] = layers.filter(({ kind }) => kind === "inflation");
  if (third) throw third.section.error("plugin", `is a third inflation layer. Remove it, ${WAY_ROUND}`);
  const map = layers.findIndex(({ kind }) => kind === "static");
  const covered = namesOf(layers.slice(0, Math.max(0, map)), "obstacle", "voxel");
  if (covered.length > 0 && costmap.passOver("use_maximum") !== true) {
    warn(`${covered.join(", ")} comes before the static layer, which in Nav2 would erase its marks. Here they count.`);
  }
  const last = second ?? first;
  if (!last) return {};
  const lastIndex = layers.lastIndexOf(last);
  const late = namesOf(layers.slice(lastIndex), "static", "obstacle", "voxel");
  if (late.length > 0) warn(`${late.join(", ")} comes after the inflation layer, but is inflated here all the same.`);
  const masks = namesOf(layers.slice(0, lastIndex), "keepout");
  const early = first === last ? [] : namesOf(layers.slice(0, layers.indexOf(first)), "keepout");
  if (early.length > 0) warn(`${early.join(", ")} is inflated by ${last.section.name} alone, and not by both layers.`);
  for (const key of second ? ["inflate_unknown", "inflate_around_unknown", "custom_inscribed_radius"] : []) {
    if (second.section.passOver(key) === undefined || second.section.passOver(key) === first.section.passOver(key))
      continue;
    warn(`${second.section.name}.${key} is ignored: both inflation layers take that of ${first.section.name}.`);
  }
  const zoneInflation = second || masks.length > 0 ? { ...readInflation(last.section), masks } : undefined;
  return { inflation: first.section, zoneInflation };
}

function readLayer(section: Section, warn: Warn): Layer[] {
  const plugin = pluginOf(section, DEFAULT_LAYERS.get(section.name));
  const kind = KINDS.get(plugin);
  // Nav2's launch files replace KEEPOUT_ZONE_ENABLED and its like. Left as they are, the safe reading is "on".
  const isEnabled = /^\w+_ENABLED$/.test(String(section.raw("enabled"))) || section.flag("enabled", true);
  if (kind && isEnabled) passOverNoEffect(section, kind, warn);
  else section.passOverAll();
  if (kind) return [{ section, kind, isEnabled }];
  if (isEnabled) {
    throw section.error(
      "plugin",
      `is ${plugin}, a layer that Wayfront lacks. Set its "enabled" to false, ${WAY_ROUND}`,
    );
  }
  warn(`${section.name} (${plugin}) is disabled, and cannot be enabled while Wayfront runs.`);
  return [];
}

function readExtent(costmap: Section, staticLayer: Section | undefined, metresPerCell: number, warn: Warn): Extent {
  const isRolling = costmap.flag("rolling_window", false);
  if (staticLayer) {
    if (staticLayer.flag("footprint_clearing_enabled", false)) {
      warn(`${staticLayer.name}.footprint_clearing_enabled is ignored: the robot never erases a wall of the map.`);
    }
    const topic = staticLayer.text("map_topic", "") || costmap.text("map_topic", "map");
    return { kind: "map", topic, hasUpdates: staticLayer.flag("subscribe_to_updates", false), isRequired: true };
  }
  if (isRolling) return { kind: "rolling" };
  const [width, height] = ["width", "height"].map((side) =>
    Math.floor(costmap.number(side, 5, metresPerCell) / metresPerCell + 1e-6),
  );
  if (width * height > LIMITS.gridCells) {
    throw costmap.error(
      "width",
      `and height make ${width * height} cells, past the limit of ${LIMITS.gridCells}. Raise resolution.`,
    );
  }
  const [x, y] = ["origin_x", "origin_y"].map((key) => costmap.number(key, 0, -Infinity));
  return { kind: "fixed", origin: { x, y }, width, height };
}

function readFilter({ section, kind, isEnabled }: Layer): MaskSettings {
  const infoTopic = section.text("filter_info_topic", "");
  if (infoTopic === "")
    throw section.error("filter_info_topic", "is not set. Name the topic of the filter's info server.");
  if (kind === "keepout") return { name: section.name, isEnabled, infoTopic };
  if (isEnabled && section.flag("enable_path_lookahead", false)) {
    throw section.error(
      "enable_path_lookahead",
      `is true, but Wayfront limits speed only where the robot is. Set it to false and widen the zones, ${WAY_ROUND}`,
    );
  }
  return {
    name: section.name,
    isEnabled,
    infoTopic,
    speedLimitTopic: section.text("speed_limit_topic", "speed_limit"),
  };
}
