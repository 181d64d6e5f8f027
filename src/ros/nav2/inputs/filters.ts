import { InputError } from "../../../common/input-error.js";
import { NO_SPEED_LIMIT, type SpeedScale, speedLimitAt } from "../../../costmap/speed-mask.js";
import type { OccupancyGrid } from "../../../costmap/types.js";
import { decode } from "../../../messages/codec.js";
import { GRID } from "../../../messages/types.js";
import { RetainedGrid } from "../../../node/inputs/retained-grid.js";
import { installedCodec } from "../../interfaces.js";
import type { Context } from "../context.js";
import type { FilterSettings } from "../settings/types.js";
import { placedGrid } from "./ground.js";

const FILTER_INFO = "nav2_msgs/msg/CostmapFilterInfo";
const SPEED_LIMIT = "nav2_msgs/msg/SpeedLimit";
const FILTER_TYPES = { speedPercent: 1, speedAbsolute: 2 } as const;
const SPEED_CHECK_SECONDS = 0.1;
const REMINDER_SECONDS = 5;

interface FilterInfo {
  type: number;
  filter_mask_topic: string;
  base: number;
  multiplier: number;
}

interface FilterState {
  isEnabled: boolean;
  scale?: SpeedScale;
  /** In the global frame. */
  mask?: OccupancyGrid;
}

/** A keepout or speed filter: its info names a mask, and a service switches it on and off. */
export function runFilter(context: Context, { name, isEnabled, infoTopic, speedLimitTopic }: FilterSettings): void {
  const isKeepout = speedLimitTopic === undefined;
  const state: FilterState = { isEnabled };
  const sendZones = () =>
    isKeepout && context.emit("input", { kind: "keepout", name, grid: state.isEnabled ? state.mask : undefined });
  const input = placedGrid(context, "filter mask", (grid) => {
    state.mask = grid;
    sendZones();
  });

  let maskTopic: { name: string; stop(): void } | undefined;
  context.subscribe({ name: infoTopic, type: FILTER_INFO, delivery: "latched", depth: 1 }, (cdr) => {
    const { type, filter_mask_topic: topic, base, multiplier } = installedCodec<FilterInfo>(FILTER_INFO).decode(cdr);
    const isPercentage = type === FILTER_TYPES.speedPercent;
    // Nav2's keepout filter does not look at the type.
    if (!isKeepout && !isPercentage && type !== FILTER_TYPES.speedAbsolute) {
      throw new InputError(`Its type is ${type}, but ${name} is a speed filter. Use 1 (percent) or 2 (m/s).`);
    }
    if (topic !== maskTopic?.name) {
      const stop = context.subscribe({ name: topic, type: GRID, delivery: "latched", depth: 1 }, (mask) =>
        input.setGrid(new RetainedGrid(decode(GRID, mask), "filter mask")),
      );
      maskTopic?.stop();
      maskTopic = { name: topic, stop };
    }
    state.scale = { isPercentage, base, multiplier };
  });

  context.serve<{ data: boolean }>(`global_costmap/${name}/toggle_filter`, "std_srvs/srv/SetBool", ({ data }) => {
    state.isEnabled = data;
    sendZones();
    return { success: true, message: data ? "Enabled" : "Disabled" };
  });

  const whyNoMask = (): string | undefined => {
    if (!state.isEnabled || state.mask) return undefined;
    const topic = context.node.resolve(maskTopic?.name ?? infoTopic);
    return `${name} has no mask: ${input.problem ?? `nothing has arrived on ${topic}`}`;
  };
  // Once the info has said that there are zones, a plan without them could cross one.
  context.checks.push(() => (isKeepout && maskTopic ? whyNoMask() : undefined));
  const remind = () => {
    const problem = whyNoMask();
    if (problem) context.intake.warn(`${problem}, so it has no effect. Start its servers, or set "enabled" to false.`);
  };
  context.whileActive(REMINDER_SECONDS, remind);
  if (isKeepout) context.on("input", ({ kind }) => kind === "plan" && remind());
  else publishSpeedLimit(context, speedLimitTopic, state);
}

function publishSpeedLimit(context: Context, topic: string, state: FilterState): void {
  const publisher = context.advertise({ name: topic, type: SPEED_LIMIT, delivery: "reliable", depth: 10 });
  let current = { percentage: false, speed_limit: NO_SPEED_LIMIT };
  /** What the controller has heard. One that subscribes late has heard nothing. */
  let heard = current;
  context.whileActive(SPEED_CHECK_SECONDS, () => {
    const { isEnabled, mask, scale } = state;
    const robot = context.locateRobot();
    if (!mask || !scale || typeof robot === "string") return;
    const limit = isEnabled ? speedLimitAt(mask, scale, robot) : NO_SPEED_LIMIT;
    if (limit !== undefined) current = { percentage: scale.isPercentage, speed_limit: limit };
    if (!publisher.hasSubscribers()) heard = { ...current, speed_limit: NO_SPEED_LIMIT };
    else if (current.speed_limit !== heard.speed_limit || (limit && current.percentage !== heard.percentage)) {
      publisher.publish(installedCodec(SPEED_LIMIT).encode({ header: context.header(), ...current }));
      heard = current;
    }
  });
}
