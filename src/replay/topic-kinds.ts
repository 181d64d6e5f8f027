import { InputError } from "../common/input-error.js";
import { CLOUD, GRID, ODOMETRY, PATH, POSE, POSE_ARRAY, POSE_WITH_COVARIANCE, SCAN, TF } from "../messages/types.js";
import type { RecordedTopic } from "../recordings/types.js";
import type { TopicOverrides } from "./options.js";

export const BARE_POSE = "geometry_msgs/msg/Pose";
/** From the most to the least trusted. */
export const POSE_TYPES: readonly string[] = [POSE_WITH_COVARIANCE, POSE, ODOMETRY, BARE_POSE];

export type Kind = keyof TopicOverrides;

interface KindRules {
  readonly types: readonly string[];
  /** Only topics that match one of these are chosen unasked, an earlier match first. */
  readonly names: readonly RegExp[];
  /** These have the type but mean something else. */
  readonly except?: RegExp;
  /** Whether another robot's is of no use, even where ours has none. */
  readonly isPersonal?: boolean;
}

const KINDS: Readonly<Record<Kind, KindRules>> = {
  map: {
    types: [GRID],
    names: [/(^|\/)map$/, /global_costmap/, /^(?!.*local_costmap)/, /./],
    except: /keepout|mask|wayfront\/|potential$/,
  },
  keepout: { types: [GRID], names: [/keepout/] },
  scan: { types: [SCAN], names: [/(^|\/)scan$/, /filtered/, /./] },
  cloud: {
    types: [CLOUD],
    names: [/filtered|obstacle/, /./],
    except: /wayfront\/|planner_server\/|costmap\/|(^|[/_])map(_|$)|landmark|particle/,
  },
  plan: { types: [PATH], names: [/(^|\/)plan$/], isPersonal: true },
  pose: {
    types: POSE_TYPES,
    names: [/(^|\/)(amcl_pose|pose|odom)$/, /./],
    except: /goal|initial_?pose|target|setpoint|carrot|lookahead/,
    isPersonal: true,
  },
  goal: {
    types: [POSE, POSE_ARRAY],
    names: [/(^|\/)goal_poses?$/, /move_base_simple\/goal$/, /goal/],
    isPersonal: true,
  },
  tf: { types: [TF], names: [/./] },
};

/** ROS 1 tools let slashes stray to either end. */
export const plainName = (topic: string): string => topic.replace(/^\/+|\/+$/g, "");
export const namespaceOf = (topic: string): string => plainName(topic).replace(/\/?[^/]*$/, "");
export const isStaticTf = (topic: string): boolean => /tf_static\/*$/.test(topic);

export const isWithin = (topic: string, namespace: string): boolean => plainName(topic).startsWith(`${namespace}/`);

/** The namespaces of the robot that is replayed, and of the others. */
export interface Scope {
  readonly own: string;
  readonly foreign: readonly string[];
}

export const isForeign = ({ name }: RecordedTopic, { foreign }: Scope): boolean =>
  foreign.some((namespace) => isWithin(name, namespace));

export interface Candidates {
  /** The likeliest first. */
  readonly topics: readonly RecordedTopic[];
  /** Whether the user named them, or asked for none. */
  readonly areGiven: boolean;
}

/** The topics that could serve as one kind of input. The robot's own come first, and other robots' last. */
export function candidatesFor(
  kind: Kind,
  all: readonly RecordedTopic[],
  overrides: TopicOverrides,
  scope: Scope = { own: "", foreign: [] },
): Candidates {
  const { types, names, except, isPersonal } = KINDS[kind];
  const typed = all.filter(({ type, count }) => count > 0 && types.includes(type));
  const given = overrides[kind];
  if (given !== undefined) {
    const wanted = [given].flat().filter((name) => name !== "none");
    return { topics: wanted.map((name) => findGiven(kind, name, typed, all)), areGiven: true };
  }
  const nameRank = ({ name }: RecordedTopic): number => names.findIndex((pattern) => pattern.test(plainName(name)));
  const rank = (topic: RecordedTopic): number[] => [
    isWithin(topic.name, scope.own) ? 0 : isForeign(topic, scope) ? 2 : 1,
    nameRank(topic),
    types.indexOf(topic.type),
    plainName(topic.name).split("/").length,
  ];
  const inOrder = (a: RecordedTopic, b: RecordedTopic): number =>
    rank(a).reduce((order, value, index) => order || value - rank(b)[index], 0);
  const isUsable = (topic: RecordedTopic): boolean =>
    nameRank(topic) >= 0 && !except?.test(topic.name) && !(isPersonal && isForeign(topic, scope));
  return { topics: typed.filter(isUsable).sort(inOrder), areGiven: false };
}

/** The recorded topic that a node in `namespace` would hear under a name. */
export function heardAs(
  name: string,
  type: string,
  all: readonly RecordedTopic[],
  namespace: string,
): RecordedTopic | undefined {
  // Nav2's launch files replace this with the namespace.
  const wanted = plainName(name.replace("<robot_namespace>", ""));
  const typed = all.filter((topic) => topic.count > 0 && topic.type === type);
  const named = (full: string) => typed.find((topic) => plainName(topic.name) === plainName(full));
  return (name.startsWith("/") ? undefined : named(`${namespace}/${wanted}`)) ?? named(wanted);
}

function findGiven(
  kind: Kind,
  name: string,
  typed: readonly RecordedTopic[],
  all: readonly RecordedTopic[],
): RecordedTopic {
  const isNamed = (topic: RecordedTopic): boolean => plainName(topic.name) === plainName(name);
  const found = typed.find(isNamed);
  if (found) return found;
  const other = all.find(isNamed);
  const holds = other?.count
    ? `holds ${other.type}, not ${KINDS[kind].types.join(" or ")}`
    : "has no messages in this recording";
  const choices = [...typed.map((topic) => topic.name), "none"].join(", ");
  throw new InputError(`${name} ${holds}. Pass --${kind}-topic with one of: ${choices}.`);
}

/** Robots in different namespaces use the same frame names, so only one namespace's transforms are taken. */
export function chooseTfTopics(all: readonly RecordedTopic[], overrides: TopicOverrides): RecordedTopic[] {
  const { topics, areGiven } = candidatesFor("tf", all, overrides);
  const everyTf = candidatesFor("tf", all, {}).topics;
  const named = [overrides.scan ?? [], overrides.pose ?? []].flat().map(plainName);
  const isOfNamed = ({ name }: RecordedTopic): boolean =>
    named.some((other) => other.startsWith(`${namespaceOf(name)}/`));
  const [busiest] = topics.toSorted((a, b) => b.count - a.count);
  if (!busiest) return [];
  const namespace = namespaceOf((topics.find(isOfNamed) ?? busiest).name);
  const inNamespace = (wanted: string) => everyTf.filter(({ name }) => namespaceOf(name) === wanted);
  const chosen = areGiven ? topics : inNamespace(namespace);
  const statics = [chosen, inNamespace(namespace), inNamespace("")].map((list) =>
    list.filter(({ name }) => isStaticTf(name)),
  );
  return [...new Set([...chosen, ...(statics.find((list) => list.length > 0) ?? [])])];
}
