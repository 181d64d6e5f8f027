import type { CostmapOptions, SourceOptions } from "../costmap/options.js";
import type { Parameters } from "../parameters/schema.js";

export function costmapOptions(parameters: Parameters): CostmapOptions {
  return {
    mapType: parameters.map_type,
    inscribedRadiusMetres: parameters.robot_radius,
    inflationRadiusMetres: parameters.inflation_radius,
    costScalingFactor: parameters.cost_scaling_factor,
    scanGridMetresPerCell: parameters.resolution,
  };
}

export function scanOptions(parameters: Parameters): SourceOptions {
  return {
    obstacleMinRangeMetres: parameters.obstacle_min_range,
    obstacleMaxRangeMetres: parameters.obstacle_max_range,
    raytraceMinRangeMetres: parameters.raytrace_min_range,
    raytraceMaxRangeMetres: parameters.raytrace_max_range,
    infIsValid: parameters.inf_is_valid,
  };
}
