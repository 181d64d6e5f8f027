import * as z from "zod";
import type { SourceOptions } from "../../../costmap/options.js";
import type { SourceSettings } from "../../../parameters/settings.js";
import type { Section, Warn } from "./section.js";

/** Nav2's voxel grid has no more in a column. */
const MOST_VOXELS = 16;

export interface ObstacleLayerSection {
  readonly section: Section;
  readonly isVoxel: boolean;
}

/** The sources of all obstacle and voxel layers. Each layer has a channel of its own, as it has a grid of its own in Nav2. */
export function readSources(layers: readonly ObstacleLayerSection[], warn: Warn): SourceSettings[] {
  return layers.flatMap(({ section: layer, isVoxel }, channel) => {
    const names = layer.text("observation_sources", "").split(/\s+/).filter(Boolean);
    if (names.length === 0) warn(`${layer.name} has no observation_sources, so it senses nothing.`);
    if (layer.number("combination_method", 1) !== 1) {
      warn(`${layer.name}.combination_method is taken as 1: beams clear unknown space, and never a wall of the map.`);
    }
    const band = readBand(layer, isVoxel);
    return names.map((name) => {
      const source = readSource(band, layer.child(name), name, warn);
      if (band.voxels && !source.isCloud && source.options.marking) {
        warn(`${source.name} marks here, though in Nav2 a level laser alone cannot pass ${layer.name}.mark_threshold.`);
      }
      return { ...source, options: { ...source.options, channel, voxels: source.isCloud ? band.voxels : undefined } };
    });
  });
}

const heightOf = (section: Section, key: string, fallback: number): number => section.number(key, fallback, -Infinity);

type Band = Required<Pick<SourceOptions, "minHeightMetres" | "maxHeightMetres">> & Pick<SourceOptions, "voxels">;

/** A voxel grid drops what is above its top, and counts what is below its origin as in its lowest voxel. */
function readBand(layer: Section, isVoxel: boolean): Band {
  const minHeightMetres = heightOf(layer, "min_obstacle_height", 0);
  const maxHeightMetres = heightOf(layer, "max_obstacle_height", 2);
  if (!isVoxel) return { minHeightMetres, maxHeightMetres };
  const originMetres = heightOf(layer, "origin_z", 0);
  const heightMetres = layer.number("z_resolution", 0.2, 0.001);
  const topMetres = originMetres + Math.min(MOST_VOXELS, layer.number("z_voxels", 10, 1)) * heightMetres;
  const markThreshold = layer.number("mark_threshold", 0);
  return {
    minHeightMetres,
    maxHeightMetres: Math.min(maxHeightMetres, topMetres),
    voxels: markThreshold > 0 ? { originMetres, heightMetres, markThreshold } : undefined,
  };
}

function readSource(band: Band, source: Section, name: string, warn: Warn): SourceSettings {
  const minHeightMetres = Math.max(heightOf(source, "min_obstacle_height", 0), band.minHeightMetres);
  const maxHeightMetres = Math.min(heightOf(source, "max_obstacle_height", 0), band.maxHeightMetres);
  if (maxHeightMetres <= minHeightMetres) {
    warn(
      `${source.name} keeps only returns from ${minHeightMetres} to ${maxHeightMetres} m high, as it would in Nav2. ` +
        "Set its max_obstacle_height.",
    );
  }
  if (source.number("observation_persistence", 0) > 0) {
    warn(`${source.name}.observation_persistence is ignored: a mark lasts until a beam passes through it.`);
  }
  if (source.text("transport_type", "raw") !== "raw") {
    throw source.error("transport_type", 'must be "raw". Republish the cloud uncompressed.');
  }
  return {
    name: source.name,
    topic: source.text("topic", name),
    isCloud: source.read("data_type", z.enum(["LaserScan", "PointCloud2"]), "LaserScan") === "PointCloud2",
    isListed: true,
    sensorFrame: source.text("sensor_frame", ""),
    maxSilenceSeconds: source.number("expected_update_rate", 0),
    options: {
      obstacleMinRangeMetres: source.number("obstacle_min_range", 0),
      obstacleMaxRangeMetres: source.number("obstacle_max_range", 2.5),
      raytraceMinRangeMetres: source.number("raytrace_min_range", 0),
      raytraceMaxRangeMetres: source.number("raytrace_max_range", 3),
      infIsValid: source.flag("inf_is_valid", false),
      marking: source.flag("marking", true),
      clearing: source.flag("clearing", false),
      minHeightMetres,
      maxHeightMetres,
    },
  };
}
