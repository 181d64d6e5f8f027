import type { CostmapOptions, SourceOptions } from "../../../costmap/options.js";
import type { Point } from "../../../geometry/types.js";
import type { RobotShape } from "../../../parameters/footprint.js";
import type { Parameters } from "../../../parameters/schema.js";

export interface PlannerSettings {
  readonly id: string;
  readonly route: Pick<Parameters, "planner" | "allow_unknown" | "tolerance" | "switch_margin">;
  readonly usesApproachHeading: boolean;
  /** 0 is no limit. */
  readonly maxPlanningSeconds: number;
}

export interface SourceSettings {
  /** As in `obstacle_layer.scan`. */
  readonly name: string;
  readonly topic: string;
  readonly isCloud: boolean;
  /** Where the beams start, if not in the frame of the readings. */
  readonly sensorFrame: string;
  /** The costmap is not current once the source has been silent for this long. 0 is no limit. */
  readonly maxSilenceSeconds: number;
  readonly options: SourceOptions;
}

export interface FilterSettings {
  readonly name: string;
  readonly isEnabled: boolean;
  readonly infoTopic: string;
  /** Only a speed filter has one. */
  readonly speedLimitTopic?: string;
}

/** What the costmap covers. */
export type Ground =
  | { readonly kind: "map"; readonly topic: string; readonly hasUpdates: boolean }
  | { readonly kind: "fixed"; readonly origin: Point; readonly width: number; readonly height: number }
  | { readonly kind: "rolling" };

export interface LayerSettings {
  readonly ground: Ground;
  readonly options: Omit<CostmapOptions, "inscribedRadiusMetres" | "footprint">;
  /** Replaces the radius that the footprint gives, unless it is negative. */
  readonly customInscribedMetres: number;
  readonly sources: readonly SourceSettings[];
  readonly filters: readonly FilterSettings[];
  readonly clearsFootprint: boolean;
  /** Of all the layers, and of those that hold sensed obstacles. */
  readonly names: readonly string[];
  readonly obstacleLayerNames: readonly string[];
}

/** All that Wayfront takes from the `planner_server` and `global_costmap` sections. */
export interface Nav2Settings {
  readonly planners: readonly PlannerSettings[];
  readonly layers: LayerSettings;
  readonly shape: RobotShape;
  readonly footprintPaddingMetres: number;
  readonly hasStampedFootprint: boolean;
  readonly globalFrame: string;
  readonly robotFrame: string;
  readonly transformToleranceSeconds: number;
  readonly initialTransformSeconds: number;
  readonly costmapTimeoutSeconds: number;
  /** 0 turns the bond off. */
  readonly heartbeatSeconds: number;
  /** 0 turns the costmap's topics off. */
  readonly publishHertz: number;
  readonly alwaysSendsFullCostmap: boolean;
  readonly allowsPartialPlans: boolean;
  readonly searchMemoryBytes: number;
}

export type Warn = (text: string) => void;
