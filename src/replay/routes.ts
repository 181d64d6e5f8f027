import { CLOCK, GRID_UPDATE, PATH, POSE } from "../messages/types.js";
import type { Topic } from "../node/bus.js";
import { INPUTS, MISSION_INPUTS } from "../node/names.js";
import type { RecordedTopic } from "../recordings/types.js";
import type { WiredMask } from "./masks.js";
import { isStaticTf, plainName } from "./topic-kinds.js";

/** The node takes its time from the bus, but a saved run needs the messages. */
export const CLOCK_INPUT: Topic = { name: "/clock", type: CLOCK, delivery: "sensor", depth: 1 };

/** Nor does it hear the plans that it is compared with. */
export const PLAN_INPUT: Topic = { name: "recorded_plan", type: PATH, delivery: "reliable", depth: 1 };

interface Chosen extends Partial<Record<"map" | "mapUpdates" | "pose" | "plan" | "clock", RecordedTopic>> {
  readonly tf: readonly RecordedTopic[];
  readonly goals: readonly RecordedTopic[];
  readonly sensors: readonly (readonly [RecordedTopic, Topic])[];
  readonly masks: readonly WiredMask[];
  readonly missionEventsAmong: readonly RecordedTopic[];
}

export function updatesOf(map: RecordedTopic | undefined, all: readonly RecordedTopic[]): RecordedTopic | undefined {
  return (
    map && all.find(({ name, type }) => type === GRID_UPDATE && plainName(name) === `${plainName(map.name)}_updates`)
  );
}

/** The node's input for each chosen topic. */
export function routesFor(chosen: Chosen): Map<RecordedTopic, Topic> {
  const routes = new Map<RecordedTopic, Topic>();
  const route = (topic: RecordedTopic | undefined, input: Topic) => topic && routes.set(topic, input);
  for (const topic of chosen.tf) route(topic, isStaticTf(topic.name) ? INPUTS.tfStatic : INPUTS.tf);
  for (const [topic, input] of chosen.sensors) route(topic, input);
  route(chosen.map, INPUTS.map);
  route(chosen.mapUpdates, INPUTS.mapUpdates);
  for (const { recorded, settings } of chosen.masks) route(recorded, { ...INPUTS.keepoutMask, name: settings.topic });
  route(chosen.pose, [INPUTS.amclPose, INPUTS.odom].find(({ type }) => type === chosen.pose?.type) ?? INPUTS.pose);
  for (const topic of chosen.goals) route(topic, topic.type === POSE ? INPUTS.goal : INPUTS.waypoints);
  route(chosen.plan, PLAN_INPUT);
  route(chosen.clock, CLOCK_INPUT);
  for (const input of Object.values(MISSION_INPUTS)) {
    const ending = input.name.replace("~", "");
    route(
      chosen.missionEventsAmong.find(({ name, type }) => type === input.type && `/${plainName(name)}`.endsWith(ending)),
      input,
    );
  }
  return routes;
}
