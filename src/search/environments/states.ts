import * as z from "zod";
import { suggest } from "../../common/suggest.js";
import type { Environment } from "./environment.js";
import { nameSchema } from "./name-schema.js";

const cost = z.number().min(0, "A cost cannot be negative. Give 0 or more.");
const state = z.strictObject({ heuristic: z.number().default(0), children: z.record(nameSchema, cost).nullish() });

export const statesSchema = z
  .strictObject({
    type: z.literal("state"),
    environment_name: z.coerce.string().default("states"),
    start_node: nameSchema,
    goal_node: nameSchema,
    states: z.record(nameSchema, state.nullable()),
  })
  .superRefine(({ start_node, goal_node, states }, context) => {
    const children = Object.entries(states).flatMap(([name, state]) =>
      Object.keys(state?.children ?? {}).map((child) => ({ name: child, path: ["states", name, "children", child] })),
    );
    const uses = [{ name: start_node, path: ["start_node"] }, { name: goal_node, path: ["goal_node"] }, ...children];
    const use = uses.find(({ name }) => !Object.hasOwn(states, name));
    if (use === undefined) return;
    const names = Object.keys(states);
    const message = `"${use.name}" is not among the states. ${names.length > 0 ? suggest(use.name, names) : "Add it."}`;
    context.addIssue({ code: "custom", path: use.path, message });
  });

/** Named states, each with a heuristic and one-way moves to its children. */
export function statesEnvironment(definition: z.output<typeof statesSchema>): Environment {
  const { states } = definition;
  return {
    name: definition.environment_name,
    start: definition.start_node,
    goal: definition.goal_node,
    startCost: 0,
    successors: (node) => Object.keys(states[node]?.children ?? {}),
    cost: (from, to) => states[from]?.children?.[to] ?? Infinity,
    heuristic: (node) => states[node]?.heuristic ?? 0,
    steps: (path) => [...path],
    draw: () => [],
  };
}
