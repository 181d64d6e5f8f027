import * as z from "zod";

type Pair = readonly [x: number, y: number];

/** An area of the planning frame, in metres. Give one of `box`, `circle` and `polygon`. */
export interface Region {
  readonly name?: string;
  /** Two opposite corners. */
  readonly box?: readonly [x0: number, y0: number, x1: number, y1: number];
  readonly circle?: readonly [x: number, y: number, radius: number];
  readonly polygon?: readonly Pair[];
}

/** Seconds from the start of the recording. Either end may be left open. */
export interface TimeWindow {
  readonly from?: number;
  readonly to?: number;
}

/** What must hold of a replay, during a window or all of it. These are also the keys of an expectation file. */
export interface Expectation extends TimeWindow {
  readonly name?: string;
  /** There is a path at every moment. Without `from`, the wait for the first inputs is excused. */
  readonly path_throughout?: true;
  /** There is a path at some moment up to this many seconds. */
  readonly path_by?: number;
  /** The route is blocked at every moment. */
  readonly no_path?: true;
  /** Metres from every path to every obstacle. */
  readonly min_clearance?: number;
  readonly never_enter?: readonly Region[];
  /** Metres, of every path. */
  readonly min_length?: number;
  readonly max_length?: number;
  /** Metres of any one path that may lie in unknown space. */
  readonly max_unknown_length?: number;
  /** How often the path takes a different route. */
  readonly min_switches?: number;
  readonly max_switches?: number;
}

export type Expectations = Expectation | readonly Expectation[];

const number = z.number();
const amount = number.min(0, "It cannot be negative").optional();
const count = z.int().min(0, "It cannot be negative").optional();
const name = z.coerce.string().optional();
const onlyTrue = z
  .boolean()
  .pipe(z.literal(true, "Only true has a meaning. To skip this check, remove the key"))
  .optional();
const numbers = (form: string) => ({ error: `Write it as ${form}` });

const region = z
  .strictObject({
    name,
    box: z.tuple([number, number, number, number], numbers("[x0, y0, x1, y1]")).optional(),
    circle: z
      .tuple([number, number, number.positive("The radius must be above 0")], numbers("[x, y, radius]"))
      .optional(),
    polygon: z
      .array(z.tuple([number, number], numbers("[x, y]")))
      .min(3, "A polygon needs at least three corners")
      .optional(),
  })
  .refine(({ box, circle, polygon }) => [box, circle, polygon].filter(Boolean).length === 1, {
    error: "Give each region one of box, circle and polygon",
  });

const checks = {
  path_throughout: onlyTrue,
  path_by: amount,
  no_path: onlyTrue,
  min_clearance: amount,
  never_enter: z.array(region).min(1, "List at least one region").optional(),
  min_length: amount,
  max_length: amount,
  max_unknown_length: amount,
  min_switches: count,
  max_switches: count,
};

const ORDERED = [
  ["from", "to"],
  ["from", "path_by"],
  ["min_length", "max_length"],
  ["min_switches", "max_switches"],
] as const;

const expectation = z.strictObject({ name, from: amount, to: amount, ...checks }).superRefine((value, context) => {
  const keys = Object.keys(checks) as (keyof typeof checks)[];
  if (keys.every((key) => value[key] === undefined)) {
    context.addIssue(`This checks nothing. Add one of: ${keys.join(", ")}`);
  }
  for (const [low, high] of ORDERED) {
    if ((value[low] ?? 0) <= (value[high] ?? Infinity)) continue;
    context.addIssue({ code: "custom", path: [high], message: `It is less than ${low}, so it can never hold` });
  }
});

/** Chosen by the value's shape, since a union would blame both forms for a fault in one. */
export function schemaFor(value: unknown): z.ZodType<Expectations> {
  return Array.isArray(value) ? z.array(expectation).min(1, "This list checks nothing. Add an entry") : expectation;
}
