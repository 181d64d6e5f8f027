import * as z from "zod";

/** A name in a user's file. YAML reads 7 as a number, and editors spell one accent in two ways. */
export const nameSchema = z.preprocess(
  (value) => (typeof value === "number" ? String(value) : value),
  z.string().min(1, "Give a name.").normalize(),
);
