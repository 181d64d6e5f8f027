import { CLOCK, GRID_UPDATE } from "../messages/types.js";
import type { Topic } from "../node/bus.js";
import { MISSION_INPUTS } from "../node/mission/topics.js";
import { INPUTS } from "../node/topics.js";
import type { RecordedTopic } from "../recordings/types.js";
import { isStaticTf, plainName } from "./topic-kinds.js";

/** The node takes its time from the bus, but a saved run needs the messages. */
export const CLOCK_INPUT: Topic = { name: "/clock", type: CLOCK, delivery: "sensor", depth: 1 };

interface Chosen extends Partial<Record<"map" | "mapUpdates" | "keepout" | "pose" | "goal" | "clock", RecordedTopic>> {
  readonly tf: readonly RecordedTopic[];
  readonly scans: readonly RecordedTopic[];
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
  for (const topic of chosen.scans) route(topic, INPUTS.scan);
  route(chosen.map, INPUTS.map);
  route(chosen.mapUpdates, INPUTS.mapUpdates);
  route(chosen.keepout, INPUTS.keepoutMask);
  route(chosen.pose, [INPUTS.amclPose, INPUTS.odom].find(({ type }) => type === chosen.pose?.type) ?? INPUTS.pose);
  route(chosen.goal, INPUTS.goal);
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
