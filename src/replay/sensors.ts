import { InputError } from "../common/input-error.js";
import { counted } from "../common/words.js";
import { CLOUD, SCAN } from "../messages/types.js";
import type { Topic } from "../node/bus.js";
import { topicOf } from "../node/inputs/sensors.js";
import { INPUTS } from "../node/names.js";
import type { Parameters } from "../parameters/schema.js";
import type { SourceSettings } from "../parameters/settings.js";
import type { RecordedTopic } from "../recordings/types.js";
import type { Robot } from "./choose-robot.js";
import type { Candidates, Kind } from "./topic-kinds.js";
import { heardAs } from "./topic-kinds.js";

/** The recorded topics that can be the node's sensors. */
export interface SensorTopics {
  readonly scans: Candidates;
  readonly clouds: Candidates;
  /** Where the parameters list sources: the topic that each hears. Those that hear nothing are left out. */
  readonly heard?: ReadonlyMap<SourceSettings, RecordedTopic>;
  readonly warnings: readonly string[];
}

/** With sources listed, each hears its own topic, as it would live, unless the user names others in their order. */
export function findSensorTopics(
  sources: readonly SourceSettings[],
  all: readonly RecordedTopic[],
  find: (kind: Kind) => Candidates,
  namespace: string,
): SensorTopics {
  const found = { scan: find("scan"), cloud: find("cloud") };
  if (sources.some(({ isListed }) => !isListed)) return { scans: found.scan, clouds: found.cloud, warnings: [] };
  const heard = new Map<SourceSettings, RecordedTopic>();
  const warnings: string[] = [];
  const [scans, clouds] = (["scan", "cloud"] as const).map((kind): Candidates => {
    const { topics, areGiven } = found[kind];
    const ofKind = sources.filter(({ isCloud }) => isCloud === (kind === "cloud"));
    const names = [...new Set(ofKind.map(({ topic }) => topic))];
    if (areGiven && topics.length > names.length) {
      const listed = counted(names.length, `${kind} topic`);
      throw new InputError(
        `--${kind}-topic is given ${counted(topics.length, "time")}, but observation_sources has ${listed}. List a source for each.`,
      );
    }
    const own = names.map((name, index) =>
      areGiven ? topics[index] : heardAs(name, kind === "scan" ? SCAN : CLOUD, all, namespace),
    );
    // A robot's laser is often recorded under another name than its costmap hears it by.
    const standIn = kind === "scan" && !areGiven && names.length > 0 && !own.some(Boolean) ? topics.at(0) : undefined;
    if (standIn) warnings.push(`The recording has no scans on ${names[0]}, so ${standIn.name} takes its place.`);
    own[0] ??= standIn;
    for (const source of ofKind) {
      const topic = own[names.indexOf(source.topic)];
      if (topic) heard.set(source, topic);
      else if (!areGiven)
        warnings.push(`${source.name} senses nothing, because the recording has no ${kind}s on ${source.topic}.`);
    }
    const unused = areGiven ? [] : topics.filter((topic) => !own.includes(topic)).map(({ name }) => name);
    if (unused.length > 0)
      warnings.push(`The ${kind}s on ${unused.join(", ")} are not used: observation_sources does not list them.`);
    return { topics: [...new Set(own.filter((topic) => topic !== undefined))], areGiven: true };
  });
  return { scans, clouds, heard, warnings };
}

/** Where each sensor's readings go, and the parameters that the plain node needs for that. */
export function wireSensors(
  sources: readonly SourceSettings[],
  { heard }: SensorTopics,
  { scans, clouds }: Robot,
): { routes: [RecordedTopic, Topic][]; parameters: Partial<Parameters> } {
  if (heard) {
    const absent = sources.filter((source) => !heard.has(source));
    return {
      routes: Array.from(heard, ([source, topic]) => [topic, topicOf(source)]),
      // It was not recorded, which is no sign that it was silent.
      parameters: Object.fromEntries(absent.map(({ name }) => [`${name}.expected_update_rate`, 0])),
    };
  }
  const cloudInput = topicOf({ topic: "cloud", isCloud: true });
  const observation_sources = scans.length > 0 ? "scan cloud" : "cloud";
  return {
    routes: [...scans, ...clouds].map((topic) => [topic, topic.type === SCAN ? INPUTS.scan : cloudInput]),
    parameters: clouds.length > 0 ? { observation_sources, "cloud.data_type": "PointCloud2" } : {},
  };
}
