// Which topics belong to which robot, in a recording of several.
import type { RecordedTopic } from "../recordings/types.js";
import type { Robot } from "./choose-robot.js";
import type { Survey } from "./survey.js";
import { isWithin, namespaceOf, plainName, type Scope } from "./topic-kinds.js";

/** Robots that each have a TF topic of their own. */
export function scopeByTf(chosen: readonly RecordedTopic[], everyTf: readonly RecordedTopic[]): Scope {
  const own = namespaceOf(chosen.at(0)?.name ?? "");
  // A bare `/tf` may be all that a namespaced robot uses, whatever else is on `/NAME/tf`.
  const others = own === "" ? [] : everyTf.filter((topic) => !chosen.includes(topic));
  return scopeOf(
    own,
    others.map(({ name }) => namespaceOf(name)),
  );
}

/** Robots that share `/tf`, and differ in their frames. Nothing if there is only one, or no namespace tells them apart. */
export function scopeByFrames(robot: Robot, survey: Survey, all: readonly RecordedTopic[]): Scope | undefined {
  if (robot.others.length === 0 || robot.apartFrom !== undefined) return undefined;
  const bodies = [survey.tree.bodyOf(robot.baseFrame), ...robot.others];
  const topicsOn = (body: string): string[] =>
    [...survey.topics]
      .filter(([, { frame, childFrame }]) => survey.tree.bodyOf(childFrame || frame) === body)
      .map(([name]) => name);
  const namespaces = [...new Set(all.flatMap(({ name }) => namespacesAbove(name)))];
  const namespaceFor = (body: string): string => {
    const isPrefix = (namespace: string): boolean =>
      [namespace, namespace.replace(/.*\//, "")].some(
        (name) => body.startsWith(`${name}/`) || body.startsWith(`${name}_`),
      );
    const ofOthers = bodies.filter((other) => other !== body).flatMap(topicsOn);
    const isOwn = (namespace: string): boolean => !ofOthers.some((name) => isWithin(name, namespace));
    const byFrame = namespaces.filter(isPrefix).sort((a, b) => b.length - a.length);
    // Odometry that TF does not bear out may be the same robot's, by another name.
    const isRobot = body === bodies[0] || survey.tree.frames().includes(body);
    return [...byFrame, ...(isRobot ? topicsOn(body).flatMap(namespacesAbove) : [])].find(isOwn) ?? "";
  };
  const [own, ...others] = bodies.map(namespaceFor);
  const scope = scopeOf(own, others);
  return scope.own === "" && scope.foreign.length === 0 ? undefined : scope;
}

const scopeOf = (own: string, others: readonly string[]): Scope => ({
  own,
  foreign: others.filter((other) => other !== "" && !isWithin(`${own}/topic`, other)),
});

/** The outermost first. */
function namespacesAbove(topic: string): string[] {
  const parts = plainName(topic).split("/");
  return parts.slice(1).map((_, index) => parts.slice(0, index + 1).join("/"));
}
