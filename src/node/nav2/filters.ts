import { InputError } from "../../common/input-error.js";
import { FILTER_INFO } from "../../messages/types.js";
import type { MaskInput } from "../inputs/masks.js";
import type { ServerContext } from "./context.js";

const FILTER_TYPES = { speedPercent: 1, speedAbsolute: 2 } as const;
const SET_BOOL = "std_srvs/srv/SetBool";
const REMINDER_SECONDS = 5;

export interface FilterInfo {
  type: number;
  filter_mask_topic: string;
  base: number;
  multiplier: number;
}

/** A keepout or speed filter: its info names a mask, and a service switches it on and off. */
export function runFilter(context: ServerContext, mask: MaskInput): void {
  const { handle, core } = context;
  const { name, infoTopic, speedLimitTopic } = mask.settings;
  const isKeepout = speedLimitTopic === undefined;
  if (infoTopic === undefined) return;
  handle.subscribe({ name: infoTopic, type: FILTER_INFO, delivery: "latched", depth: 1 }, (cdr) => {
    const {
      type,
      filter_mask_topic: topic,
      base,
      multiplier,
    } = handle.bus.codecOf<FilterInfo>(FILTER_INFO).decode(cdr);
    const isPercentage = type === FILTER_TYPES.speedPercent;
    // Nav2's keepout filter does not look at the type.
    if (!isKeepout && !isPercentage && type !== FILTER_TYPES.speedAbsolute) {
      throw new InputError(`Its type is ${type}, but ${name} is a speed filter. Use 1 (percent) or 2 (m/s).`);
    }
    mask.setTopic(topic);
    mask.scale = { isPercentage, base, multiplier };
  });
  if (handle.bus.hasType(SET_BOOL)) {
    handle.serve<{ data: boolean }>(`global_costmap/${name}/toggle_filter`, SET_BOOL, ({ data }) => {
      mask.setEnabled(data);
      return { success: true, message: data ? "Enabled" : "Disabled" };
    });
  }
  const remind = (): void => {
    if (!mask.isMissing) return;
    const cause = mask.problem ?? `nothing has arrived on ${handle.bus.resolve(mask.topic ?? infoTopic)}`;
    handle.warn(`${name} has no mask: ${cause}, so it has no effect. Start its servers, or set "enabled" to false.`);
  };
  context.whileActive(REMINDER_SECONDS, remind);
  if (isKeepout) core.on("change", ({ kind }) => kind === "request" && remind());
  mask.publishSpeedLimit(() => (context.isActive ? context.robot : undefined));
}
