import { InputError } from "../common/input-error.js";
import type { CostmapOptions, SourceOptions } from "../costmap/options.js";
import type { SpeedScale } from "../costmap/speed-mask.js";
import { hubOf, isInside, isSimple } from "../geometry/polygon.js";
import type { Point } from "../geometry/types.js";
import { DRIVE_NAMES, plansHeadings } from "./drive.js";
import type { Footprint, RobotShape } from "./footprint.js";
import { circleOutline, padShape, parseFootprint } from "./footprint.js";
import type { Parameters, SourceParameters } from "./schema.js";
import { namesIn, parameterSchema, SOURCE_KEYS, sourceNameOf } from "./schema.js";

/** A cloud sees the floor and the ceiling, which a level laser does not. */
const CLOUD_HEIGHTS_METRES = { min: 0.05, max: 2 };

/** One laser or point cloud: Nav2's observation source. */
export interface SourceSettings {
  readonly name: string;
  readonly topic: string;
  readonly isCloud: boolean;
  /** False for the `scan` that is heard when no source is listed, and that a robot need not have. */
  readonly isListed: boolean;
  /** Where the beams start, if not in the frame of the readings. */
  readonly sensorFrame: string;
  /** There is no path once the source has been silent for this long. 0 is no limit. */
  readonly maxSilenceSeconds: number;
  readonly options: SourceOptions;
}

/** A keepout or speed mask. */
export interface MaskSettings {
  readonly name: string;
  readonly isEnabled: boolean;
  /** Whether there is no path until it has come. */
  readonly isRequired?: boolean;
  /** Absent where the mask's topic and scale come in a message on `infoTopic`, as Nav2's filters have it. */
  readonly topic?: string;
  readonly infoTopic?: string;
  /** Only a speed mask has one. */
  readonly speedLimitTopic?: string;
  readonly speedScale?: SpeedScale;
}

/** What the costmap covers. */
export type Extent =
  /** Unless the map is required, a grid grows around the sensors until it comes. */
  | { readonly kind: "map"; readonly topic: string; readonly hasUpdates: boolean; readonly isRequired: boolean }
  | { readonly kind: "fixed"; readonly origin: Point; readonly width: number; readonly height: number }
  | { readonly kind: "rolling" };

/** What the planner and the node run on. Wayfront's parameters and Nav2's both map onto it. It is plain data. */
export interface Settings {
  /** As they take effect, so `robot_radius` is the inscribed radius of the padded shape. */
  readonly parameters: Parameters;
  readonly shape: RobotShape;
  /** Whether any planner sweeps the whole footprint. */
  readonly sweepsFootprint: boolean;
  readonly costmap: CostmapOptions;
  readonly extent: Extent;
  readonly sources: readonly SourceSettings[];
  readonly masks: readonly MaskSettings[];
  /** Whether sensed obstacles under the robot are forgotten. */
  readonly clearsFootprint: boolean;
  /** Whether `pose`, `amcl_pose` and `odom` place the robot when TF does not. */
  readonly usesPoseTopics: boolean;
  readonly searchMemoryBytes: number;
  /** Searches kept for goals that are no longer asked for. */
  readonly spareSearches: number;
}

/** Throws `InputError` for values that do not fit together. */
export function settingsOf(given: Parameters): Settings {
  const corners = parseFootprint(given.footprint) ?? [];
  const radiusMetres = given.robot_radius + given.footprint_padding;
  const shape =
    corners.length > 0
      ? padShape(corners, given.footprint_padding)
      : { isRound: true, outline: circleOutline(radiusMetres), inscribedRadiusMetres: radiusMetres };
  const inflation = { inflationRadiusMetres: given.inflation_radius, costScalingFactor: given.cost_scaling_factor };
  const sweepsFootprint = plansHeadings(given);
  const inscribedRadiusMetres = blockingRadiusOf(shape, sweepsFootprint);
  const listed = namesIn(given.observation_sources);
  const keepoutMasks = namesIn(given.keepout_mask_topics).map((topic) => ({
    name: topic,
    topic,
    isEnabled: true,
    isRequired: given.require_keepout_mask,
  }));
  const speedMasks = namesIn(given.speed_mask_topic).map((topic) => ({
    name: topic,
    topic,
    isEnabled: true,
    speedLimitTopic: "speed_limit",
    speedScale: speedScaleOf(given),
  }));
  return {
    // A spread would give each planner's a shape of its own, and V8 would recompile all that reads them.
    parameters: Object.assign({}, given, { robot_radius: inscribedRadiusMetres, footprint_padding: 0 }, padded(shape)),
    shape,
    sweepsFootprint,
    costmap: {
      mapType: given.map_type,
      inscribedRadiusMetres,
      ...inflation,
      zoneInflation: given.inflate_keepout_zones ? inflation : undefined,
      scanGridMetresPerCell: given.resolution,
      goesBeyondMap: given.plan_beyond_map,
      lethalThreshold: given.lethal_cost_threshold,
      markLifetimeSeconds: given.mark_lifetime,
      footprint: shape.isRound ? undefined : shape.outline,
    },
    extent: { kind: "map", topic: "map", hasUpdates: true, isRequired: given.require_map ?? false },
    sources: listed.length > 0 ? listed.map((name) => sourceOf(given, name)) : [unlistedSource(given, false)],
    masks: [...keepoutMasks, ...speedMasks],
    clearsFootprint: true,
    usesPoseTopics: true,
    searchMemoryBytes: given.mission_memory_mb * 2 ** 20,
    spareSearches: 0,
  };
}

/** How near to an obstacle the costmap blocks. Where the footprint is swept, that must rule out no pose that fits. */
function blockingRadiusOf({ isRound, outline, inscribedRadiusMetres }: RobotShape, sweepsFootprint: boolean): number {
  if (isRound || !sweepsFootprint) return inscribedRadiusMetres;
  if (!isSimple(outline)) {
    throw new InputError("The footprint crosses itself or has no area. List its corners in order round the robot.");
  }
  return isInside({ x: 0, y: 0 }, outline) ? inscribedRadiusMetres : hubOf(outline).radiusMetres;
}

const padded = ({ isRound, outline }: RobotShape): { footprint: Footprint } => ({ footprint: isRound ? "" : outline });

/** The same settings for a robot of another shape. */
export function withShape<Some extends Settings>(
  settings: Some,
  shape: RobotShape,
  customInscribedMetres?: number,
): Some {
  const usualMetres = blockingRadiusOf(shape, settings.sweepsFootprint);
  const inscribedRadiusMetres = customInscribedMetres ?? usualMetres;
  return {
    ...settings,
    shape,
    parameters: { ...settings.parameters, robot_radius: inscribedRadiusMetres, ...padded(shape) },
    costmap: { ...settings.costmap, inscribedRadiusMetres, footprint: shape.outline },
  };
}

export function speedScaleOf(parameters: Parameters): SpeedScale {
  const { speed_mask_is_percentage, speed_mask_base, speed_mask_multiplier } = parameters;
  return { isPercentage: speed_mask_is_percentage, base: speed_mask_base, multiplier: speed_mask_multiplier };
}

/** A sensor that has only the parameters that all sources share. */
export function unlistedSource(parameters: Parameters, isCloud: boolean): SourceSettings {
  const source = sourceOf({ ...parameters, ".data_type": isCloud ? "PointCloud2" : "LaserScan" }, "");
  const name = isCloud ? "cloud" : "scan";
  return { ...source, name, topic: name, isListed: false };
}

function sourceOf(parameters: Parameters, name: string): SourceSettings {
  const own = SOURCE_KEYS.map((key) => [key, parameters[`${name}.${key}`]]).filter(([, value]) => value !== undefined);
  const values: Parameters & SourceParameters = { ...parameters, ...Object.fromEntries(own) };
  const isCloud = values.data_type === "PointCloud2";
  const minHeightMetres = values.min_obstacle_height ?? (isCloud ? CLOUD_HEIGHTS_METRES.min : undefined);
  const maxHeightMetres = values.max_obstacle_height ?? (isCloud ? CLOUD_HEIGHTS_METRES.max : undefined);
  if ((minHeightMetres ?? -Infinity) >= (maxHeightMetres ?? Infinity)) {
    throw new InputError(
      `${name || "A sensor"} would keep only returns from ${minHeightMetres} to ${maxHeightMetres} m high. ` +
        "Set its max_obstacle_height above its min_obstacle_height.",
    );
  }
  return {
    name,
    topic: values.topic ?? name,
    isCloud,
    isListed: true,
    sensorFrame: values.sensor_frame ?? "",
    maxSilenceSeconds: values.expected_update_rate,
    options: {
      obstacleMinRangeMetres: values.obstacle_min_range,
      obstacleMaxRangeMetres: values.obstacle_max_range,
      raytraceMinRangeMetres: values.raytrace_min_range,
      raytraceMaxRangeMetres: values.raytrace_max_range,
      infIsValid: values.inf_is_valid,
      marking: values.marking,
      clearing: values.clearing,
      minHeightMetres,
      maxHeightMetres,
    },
  };
}

/** Whether a source that was last heard at some time, if ever, is past its `expected_update_rate`. */
export function isOverdue(source: SourceSettings, heardSeconds: number | undefined, nowSeconds: number): boolean {
  return source.maxSilenceSeconds > 0 && nowSeconds - (heardSeconds ?? -Infinity) > source.maxSilenceSeconds;
}

/** A sentence for each setting that is allowed, but does not do what its author can have meant. */
export function settingWarnings({ parameters, sources, masks }: Settings): string[] {
  const named = new Set(Object.keys(parameters).flatMap((name) => sourceNameOf(name) ?? []));
  const unlisted = [...named].filter((name) => !sources.some((source) => source.isListed && source.name === name));
  const blind = sources.filter(
    ({ options }) => options.marking !== false && options.obstacleMinRangeMetres >= options.obstacleMaxRangeMetres,
  );
  const hasNoMask = parameters.require_keepout_mask && masks.every(({ speedLimitTopic }) => speedLimitTopic);
  const defaults = parameterSchema.parse({});
  const idle = plansHeadings(parameters) ? [] : DRIVE_NAMES.filter((name) => parameters[name] !== defaults[name]);
  return [
    ...idle.map((name) => `${name} is ignored. Set minimum_turning_radius, to 0 if the robot turns on the spot.`),
    ...(hasNoMask ? ["require_keepout_mask has no effect. Name a topic in keepout_mask_topics."] : []),
    ...unlisted.map((name) => `The parameters of "${name}" are ignored. Add it to observation_sources.`),
    ...blind.map(({ name }) => `${name} can mark nothing. Set its obstacle_max_range above its obstacle_min_range.`),
  ];
}
