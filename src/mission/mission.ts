import type { Rule } from "../goap/rule.js";
import type { Goal } from "../replanner/types.js";

export interface Place extends Goal {
  readonly name: string;
}

export interface MissionAction {
  readonly name: string;
  /** Indexes of the places where it can be done. Empty means anywhere. */
  readonly places: readonly number[];
  readonly requires: readonly Rule[];
  readonly effects: readonly Rule[];
  /** In metres of free floor. */
  readonly cost: number;
}

/** Every fact that a mission names, with its value from 0 to 100. Only drained facts have fractions. */
export type Facts = ReadonlyMap<string, number>;

/** A checked mission. It is plain data, so it can be sent to a worker. */
export interface Mission {
  readonly places: readonly Place[];
  readonly startPlace: number | undefined;
  readonly startFacts: Facts;
  readonly goal: readonly Rule[];
  readonly actions: readonly MissionAction[];
  /** By fact: the points that a metre of travel cost takes from it. */
  readonly drains: ReadonlyMap<string, number>;
}

/** Travel to a place, if there is one, and then an action. Both are indexes into the mission. */
export interface Step {
  readonly action: number;
  readonly place: number | undefined;
}

/** The place that a leg begins at, when that is where the robot stands. */
export const ROBOT = -1;

export const isSameStep = (a: Step, b: Step): boolean => a.action === b.action && a.place === b.place;

/** Each way of doing each action. */
export function stepsOf({ actions }: Mission): Step[] {
  return actions.flatMap(({ places }, action) =>
    (places.length > 0 ? places : [undefined]).map((place) => ({ action, place })),
  );
}

/** A step by name, as users see it. */
export function nameStep(mission: Mission, { action, place }: Step): { action: string; place: string | null } {
  return { action: mission.actions[action].name, place: place === undefined ? null : mission.places[place].name };
}

export function describeStep(mission: Mission, step: Step): string {
  const { action, place } = nameStep(mission, step);
  return place === null ? action : `${action} at ${place}`;
}
