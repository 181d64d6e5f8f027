import * as z from "zod";
import { messageOf } from "../common/input-error.js";
import { suggest } from "../common/suggest.js";
import { parseRule, type RuleRole, requireRole } from "../goap/rule.js";
import { nameSchema as name } from "../search/environments/name-schema.js";
import type { Mission } from "./mission.js";

/** Each pair of places has a price, and each place a search of the map. */
const MAX_PLACES = 500;
const MAX_ACTIONS = 1000;
const MAX_FACTS = 1000;
const MAX_DRAINS = 8;

/** One item needs no brackets. */
function listOf<Item extends z.ZodType>(item: Item) {
  return z.preprocess((value) => (Array.isArray(value) ? value : value == null ? [] : [value]), z.array(item));
}

function rules(role: RuleRole) {
  const rule = name.transform((text, context) => {
    try {
      return requireRole(parseRule(text), role);
    } catch (error) {
      context.addIssue({ code: "custom", message: messageOf(error) });
      return z.NEVER;
    }
  });
  return listOf(rule).default([]);
}

const amount = z.number().min(0, "It cannot be negative. Give 0 or more.");

const fileSchema = z.strictObject({
  places: z.record(name, z.strictObject({ x: z.number(), y: z.number(), yaw: z.number().optional() })).default({}),
  start: z.strictObject({ at: name.optional(), facts: rules("fact") }).prefault({}),
  goal: rules("requirement"),
  drain: z.record(z.string(), amount).default({}),
  actions: z.array(
    z.strictObject({
      name,
      at: listOf(name)
        .refine((places) => places.length > 0, "Name a place, or leave this key out to mean anywhere.")
        .optional(),
      requires: rules("requirement"),
      effects: rules("effect"),
      cost: amount.default(1),
    }),
  ),
});

function link(file: z.output<typeof fileSchema>, context: z.RefinementCtx): Mission {
  const refuse = (path: (string | number)[], message: string): void =>
    context.addIssue({ code: "custom", path, message });
  const placeNames = Object.keys(file.places);
  const named = [
    file.goal,
    file.start.facts,
    ...file.actions.flatMap(({ requires, effects }) => [requires, effects]),
  ].flat();
  const startFacts = new Map(named.map(({ fact }) => [fact, 0]));
  for (const { fact, value } of file.start.facts) startFacts.set(fact, value);

  for (const [key, count, limit] of [
    ["places", placeNames.length, MAX_PLACES],
    ["actions", file.actions.length, MAX_ACTIONS],
    ["facts", startFacts.size, MAX_FACTS],
    ["drain", Object.keys(file.drain).length, MAX_DRAINS],
  ] as const) {
    if (count <= limit) continue;
    refuse([key], `There are ${count}, and the limit is ${limit}. Split the mission.`);
    return z.NEVER;
  }
  if (file.goal.length === 0)
    refuse(["goal"], "There is none. List the facts to bring about, as in goal: [delivered].");
  for (const fact of Object.keys(file.drain)) {
    if (file.start.facts.some((rule) => rule.fact === fact.toLowerCase())) continue;
    refuse(["drain", fact], `"${fact}" has no level to begin with. Add ${fact}=100, say, to the start's facts.`);
  }

  const indexOf = (place: string, path: (string | number)[]): number => {
    const index = placeNames.indexOf(place);
    // Suggestions are slow to find, and only the first fault is shown.
    if (index < 0 && context.issues.length === 0) {
      refuse(
        path,
        `Unknown place "${place}". ${placeNames.length > 0 ? suggest(place, placeNames) : "Add it under places."}`,
      );
    }
    return index;
  };
  return {
    places: placeNames.map((name) => ({ name, ...file.places[name] })),
    startPlace: file.start.at === undefined ? undefined : indexOf(file.start.at, ["start", "at"]),
    startFacts,
    goal: file.goal,
    actions: file.actions.map(({ at = [], ...action }, i) => ({
      ...action,
      places: [...new Set(at.map((place, j) => indexOf(place, ["actions", i, "at", j])))],
    })),
    drains: new Map(Object.entries(file.drain).map(([fact, rate]) => [fact.toLowerCase(), rate])),
  };
}

/** Turns the contents of a mission file into a Mission. A fact that the start does not list begins at 0. */
export const missionSchema = fileSchema.transform(link);
