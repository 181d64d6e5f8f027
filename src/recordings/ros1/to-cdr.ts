import { grown } from "../../common/grown.js";
import { LIMITS } from "../../common/limits.js";

export interface Field {
  readonly name: string;
  /** A primitive, or the full name of another layout. */
  readonly type: string;
  readonly isArray?: boolean;
  readonly arrayLength?: number;
}

export interface Layout {
  readonly name: string;
  readonly fields: readonly Field[];
}

/** The size of each fixed primitive, and of the words that it is made of, which CDR aligns to. */
const PRIMITIVES = new Map<string, readonly [bytes: number, alignment: number]>([
  ...["bool", "int8", "uint8"].map((type) => [type, [1, 1]] as const),
  ...["int16", "uint16"].map((type) => [type, [2, 2]] as const),
  ...["int32", "uint32", "float32"].map((type) => [type, [4, 4]] as const),
  ...["int64", "uint64", "float64"].map((type) => [type, [8, 8]] as const),
  ...["time", "duration"].map((type) => [type, [8, 4]] as const),
]);
const CDR_PREFIX = [0, 1, 0, 0];
const SLASH = 47;
/** Below this many bytes a loop is quicker than making a view to copy from. */
const SHORT_COPY_BYTES = 64;

export const isSequenceNumber = (layout: Layout, field: Field): boolean =>
  layout.name === "std_msgs/Header" && field.name === "seq";

class Misfit extends Error {}

/** Both encodings are little-endian with fields in order, so a message is converted by copying, without decoding it. */
class Copier {
  input: Uint8Array = new Uint8Array(0);
  read = 0;
  output = new Uint8Array(0);
  written = 0;
  maxWritten = 0;

  start(payload: Uint8Array): void {
    [this.input, this.read, this.written] = [payload, 0, 0];
    // Padding and closing NULs cannot grow a real message this much, but a list of empty messages could.
    this.maxWritten = 8 * payload.length + 1024;
    this.reserve(CDR_PREFIX.length, 1);
    this.output.set(CDR_PREFIX);
  }

  /** Pads, then makes room. Returns where the room starts. Alignment counts from after the prefix. */
  reserve(bytes: number, alignment: number): number {
    const start = this.written + ((CDR_PREFIX.length - this.written) & (alignment - 1));
    if (start + bytes > this.maxWritten) throw new Misfit();
    if (start + bytes > this.output.length) this.output = grown(this.output, 2 * (start + bytes));
    for (let at = this.written; at < start; at++) this.output[at] = 0;
    this.written = start + bytes;
    return start;
  }

  skip(bytes: number): number {
    if (this.read + bytes > this.input.length) throw new Misfit();
    this.read += bytes;
    return this.read - bytes;
  }

  copy(bytes: number, alignment: number): void {
    if (bytes === 0) return;
    const from = this.skip(bytes);
    const to = this.reserve(bytes, alignment);
    const { input, output } = this;
    if (bytes > SHORT_COPY_BYTES) output.set(input.subarray(from, from + bytes), to);
    else for (let index = 0; index < bytes; index++) output[to + index] = input[from + index];
  }

  readCount(): number {
    const { input } = this;
    const at = this.skip(4);
    return (input[at] | (input[at + 1] << 8) | (input[at + 2] << 16) | (input[at + 3] << 24)) >>> 0;
  }

  writeInteger(value: number, bytes: number): void {
    const at = this.reserve(bytes, bytes);
    for (let index = 0; index < bytes; index++) this.output[at + index] = value >>> (8 * index);
  }

  /** tf2 refuses the leading slash that ROS 1 frame names often have. */
  copyString(isFrame: boolean): void {
    let length = this.readCount();
    for (; isFrame && length > 0 && this.input[this.read] === SLASH; length--) this.read++;
    this.writeInteger(length + 1, 4);
    this.copy(length, 1);
    this.writeInteger(0, 1);
  }
}

type Step = (copier: Copier) => void;

const copier = new Copier();

/** The first layout is the message's own. The converter gives nothing for bytes that do not fit it. */
export function compileConverter(layouts: readonly Layout[]): (payload: Uint8Array) => Uint8Array | undefined {
  const compiled = new Map<string, Step>();
  const compileType = (type: string, depth: number): Step => {
    const layout = layouts.find(({ name }) => name === type);
    if (layout === undefined) throw new Error(`${type} is not defined.`);
    if (depth > LIMITS.nestingDepth) throw new Error(`types are nested deeper than ${LIMITS.nestingDepth}.`);
    const step = compiled.get(type) ?? compileLayout(layout, (inner) => compileType(inner, depth + 1));
    compiled.set(type, step);
    return step;
  };
  const convert = compileType(layouts[0].name, 0);
  return (payload) => {
    try {
      copier.start(payload);
      convert(copier);
      return copier.read === payload.length ? copier.output.slice(0, copier.written) : undefined;
    } catch (error) {
      if (error instanceof Misfit) return undefined;
      throw error;
    }
  };
}

function compileLayout(layout: Layout, compileType: (type: string) => Step): Step {
  const fields = layout.fields.filter((field) => field.arrayLength !== 0);
  // In ROS 2 a message with no fields still takes one byte.
  if (fields.length === 0) return (copier) => copier.writeInteger(0, 1);
  const steps = fields.map((field): Step => {
    return isSequenceNumber(layout, field) ? (copier) => copier.skip(4) : compileField(field, compileType);
  });
  return (copier) => {
    for (const step of steps) step(copier);
  };
}

function compileField({ name, type, isArray, arrayLength }: Field, compileType: (type: string) => Step): Step {
  const countOf = (copier: Copier): number => {
    if (!isArray || arrayLength !== undefined) return arrayLength ?? 1;
    const count = copier.readCount();
    copier.writeInteger(count, 4);
    return count;
  };
  const primitive = PRIMITIVES.get(type);
  if (primitive) return (copier) => copier.copy(countOf(copier) * primitive[0], primitive[1]);
  const isFrame = name === "frame_id" || name === "child_frame_id";
  const copyItem: Step = type === "string" ? (copier) => copier.copyString(isFrame) : compileType(type);
  return (copier) => {
    for (let left = countOf(copier); left > 0; left--) copyItem(copier);
  };
}
