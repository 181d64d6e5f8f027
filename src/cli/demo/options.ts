import type { Goal } from "../../replanner/types.js";
import type { RobotName } from "../../sim/robots.js";
import type { ParameterOptions } from "../options.js";

export interface DemoCommandOptions extends ParameterOptions {
  readonly robot: RobotName;
  readonly map?: string;
  readonly start?: Goal;
  readonly goal?: Goal;
  /** True for the example. */
  readonly mission?: string | true;
  readonly headless?: boolean;
  readonly port?: number;
  readonly open: boolean;
  readonly image: string;
  readonly report: string;
  readonly json?: boolean;
}
