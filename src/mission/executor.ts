import { InputError } from "../common/input-error.js";
import { suggest } from "../common/suggest.js";
import type { Point, Pose } from "../geometry/types.js";
import { parseRule, requireRole } from "../goap/rule.js";
import { headingError, yawToleranceOf } from "../parameters/drive.js";
import type { Parameters } from "../parameters/schema.js";
import { euclideanDistance } from "../search/distances.js";
import { afterEffects, afterTravel, allHold, type PricedStep } from "./facts.js";
import { describeStep, type Facts, type Mission, type Step } from "./mission.js";
import type { MissionPlan } from "./mission-planner.js";

/** "planning" lasts from a step's end to the next decision. */
export type MissionStatus = "planning" | "driving" | "acting" | "done" | "no-plan" | "timeout";

/** All that there is to know of a mission under way. It is plain data, and each function here returns a new one. */
export interface Progress {
  readonly status: MissionStatus;
  readonly reason: string;
  readonly facts: Facts;
  /** What is left, the current step first. */
  readonly steps: readonly PricedStep[];
  readonly barred: readonly Step[];
  /** How many steps have finished or failed. */
  readonly endedSteps: number;
  /** Where travel was last taken from the drained facts. */
  readonly odometer?: Point;
}

/** `text` is the action's name, which may be left empty, or for "facts" a list of effects. */
export interface MissionEvent {
  readonly kind: "done" | "failed" | "retry" | "facts";
  readonly text: string;
}

/** Shorter moves wait to be counted, so that the jitter of a robot at rest drains nothing. */
const ODOMETER_STEP_METRES = 0.25;

export function beginMission(mission: Mission): Progress {
  return { status: "planning", reason: "", facts: mission.startFacts, steps: [], barred: [], endedSteps: 0 };
}

/** Throws `InputError` for an event that does not fit. */
export function afterEvent(mission: Mission, progress: Progress, { kind, text }: MissionEvent): Progress {
  if (kind === "facts") return { ...progress, facts: withFacts(progress.facts, text) };
  const name = text.trim().normalize();
  const isNamed = (step: Step): boolean => name === "" || name === mission.actions[step.action].name;
  if (kind === "retry") {
    if (!progress.barred.some(isNamed)) throw new InputError(`No step ${name && `"${name}" `}has failed.`);
    return { ...progress, barred: progress.barred.filter((step) => !isNamed(step)) };
  }

  const [step, ...rest] = progress.steps;
  // Driving can fail, but only an action can finish. So a repeated "done" does not skip the next step.
  const isUnderWay = progress.status === "acting" || (progress.status === "driving" && kind === "failed");
  if (!isUnderWay) throw new InputError(`No action is under way: the mission's status is ${progress.status}.`);
  if (!isNamed(step))
    throw new InputError(`The step under way is ${describeStep(mission, step)}. Send its action's name.`);
  const ended = { ...progress, status: "planning", endedSteps: progress.endedSteps + 1 } as const;
  if (kind === "failed") return { ...ended, steps: [], barred: [...progress.barred, step] };
  return { ...ended, steps: rest, facts: afterEffects(progress.facts, mission.actions[step.action].effects) };
}

function withFacts(facts: Facts, text: string): Facts {
  const words = text.split(/[\s,]+/).filter((word) => word !== "");
  const effects = words.map((word) => requireRole(parseRule(word), "effect"));
  const unknown = effects.find(({ fact }) => !facts.has(fact));
  if (unknown === undefined) return afterEffects(facts, effects);
  throw new InputError(`The mission has no fact "${unknown.fact}". ${suggest(unknown.fact, [...facts.keys()])}`);
}

/** Drains facts by the distance moved. */
export function afterMove(mission: Mission, progress: Progress, robot: Point): Progress {
  const metres = progress.odometer === undefined ? 0 : euclideanDistance(progress.odometer, robot);
  if (progress.odometer !== undefined && metres < ODOMETER_STEP_METRES) return progress;
  return { ...progress, facts: afterTravel(mission, progress.facts, metres), odometer: { x: robot.x, y: robot.y } };
}

/** Takes up a decision. One made while an action is under way changes nothing. */
export function afterPlan(progress: Progress, { status, reason, steps }: MissionPlan): Progress {
  if (progress.status === "acting") return progress;
  const next = steps.length > 0 ? "driving" : "done";
  return { ...progress, status: status === "found" ? next : status, reason, steps };
}

/** Starts the current step's action if the robot is at its place, and it can still be done. */
export function afterArrival(
  mission: Mission,
  progress: Progress,
  robot: Pose,
  parameters: Pick<Parameters, "xy_goal_tolerance"> & Partial<Parameters>,
): Progress {
  if (progress.status !== "driving") return progress;
  const [{ action, place }] = progress.steps;
  const goal = place === undefined ? robot : mission.places[place];
  const isFacing = headingError(parameters, robot.yaw, goal.yaw) <= yawToleranceOf(parameters);
  const isThere = euclideanDistance(robot, goal) <= parameters.xy_goal_tolerance && isFacing;
  return isThere && allHold(mission.actions[action].requires, progress.facts)
    ? { ...progress, status: "acting" }
    : progress;
}
