import { z } from "zod";
import type { SourceSettings } from "../../../parameters/settings.js";
import type { Section, Warn } from "./section.js";

export interface ObstacleLayerSection {
  readonly section: Section;
  readonly isVoxel: boolean;
}

/**
 * The sources of all obstacle and voxel layers. Each layer has a channel of its own, as it has a grid of its own in
 * Nav2. A voxel layer has two, so that a laser does not clear what a camera sees above or below its plane.
 */
export function readSources(layers: readonly ObstacleLayerSection[], warn: Warn): SourceSettings[] {
  const channels: string[] = [];
  return layers.flatMap(({ section: layer, isVoxel }) => {
    const names = layer.text("observation_sources", "").split(/\s+/).filter(Boolean);
    if (names.length === 0) warn(`${layer.name} has no observation_sources, so it senses nothing.`);
    if (layer.number("combination_method", 1) !== 1) {
      warn(`${layer.name}.combination_method is taken as 1: beams clear unknown space, and never a wall of the map.`);
    }
    return names.map((name) => {
      const source = readSource(layer, layer.child(name), name, warn);
      const key = `${layer.name} ${isVoxel && source.isCloud}`;
      if (!channels.includes(key)) channels.push(key);
      return { ...source, options: { ...source.options, channel: channels.indexOf(key) } };
    });
  });
}

function readSource(layer: Section, source: Section, name: string, warn: Warn): SourceSettings {
  const height = (section: Section, key: string, fallback: number) => section.number(key, fallback, -Infinity);
  const minHeightMetres = Math.max(height(source, "min_obstacle_height", 0), height(layer, "min_obstacle_height", 0));
  const maxHeightMetres = Math.min(height(source, "max_obstacle_height", 0), height(layer, "max_obstacle_height", 2));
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
