import * as z from "zod";
import { InputError } from "../common/input-error.js";
import { readText } from "../files/text.js";
import { parameterSchema } from "./schema.js";

const latticeFile = z.object({
  lattice_metadata: z.object({
    motion_model: z.enum(["ackermann", "diff", "omni"]),
    turning_radius: parameterSchema.shape.minimum_turning_radius.unwrap(),
  }),
});

export type Lattice = z.output<typeof latticeFile>["lattice_metadata"];

/** The kind of drive and the turning radius, from a file of Smac's motion primitives. Throws `InputError`. */
export function readLatticeFile(path: string): Lattice {
  const text = readText(path);
  let content: unknown;
  try {
    content = JSON.parse(text);
  } catch {
    throw new InputError(`${path} is not JSON.`);
  }
  const parsed = latticeFile.safeParse(content);
  if (parsed.success) return parsed.data.lattice_metadata;
  throw new InputError(`${path} has no usable ${parsed.error.issues[0].path.join(".") || "lattice_metadata"}.`);
}
