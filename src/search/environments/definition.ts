import * as z from "zod";
import { InputError } from "../../common/input-error.js";
import type { Environment } from "./environment.js";
import { gridEnvironment, gridSchema } from "./grid.js";
import { statesEnvironment, statesSchema } from "./states.js";

/** The contents of an environment file. */
export type EnvironmentDefinition =
  | { readonly type: "grid"; readonly grid_name?: string; readonly grid: readonly string[] }
  | {
      readonly type: "state";
      readonly environment_name?: string;
      readonly start_node: string;
      readonly goal_node: string;
      readonly states: Readonly<
        Record<string, { readonly heuristic?: number; readonly children?: Readonly<Record<string, number>> }>
      >;
    };

/** @internal */
export const environmentSchema = z
  .discriminatedUnion(
    "type",
    [gridSchema, statesSchema],
    'An environment needs a "type" of "grid" or "state", in lower case.',
  )
  .transform((definition) =>
    definition.type === "grid" ? gridEnvironment(definition) : statesEnvironment(definition),
  );

/** Checks a definition, and makes it a problem that any search takes. */
export function createEnvironment(definition: EnvironmentDefinition): Environment {
  const parsed = environmentSchema.safeParse(definition);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`${z.core.toDotPath(path) || "environment"}: ${message}`);
}
