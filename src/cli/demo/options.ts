import type { Point } from "../../geometry/types.js";
import type { ParameterOptions } from "../options.js";

export interface DemoCommandOptions extends ParameterOptions {
  readonly map?: string;
  readonly start?: Point & { yaw?: number };
  readonly goal?: Point;
  /** True for the example. */
  readonly mission?: string | true;
  readonly headless?: boolean;
  readonly port?: number;
  readonly open: boolean;
  readonly image: string;
  readonly report: string;
  readonly json?: boolean;
}
