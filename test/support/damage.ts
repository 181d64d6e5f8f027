import fc from "fast-check";

/** Copies of `bytes` with a few places overwritten, often by the values that break lengths, and sometimes cut short. */
export function damaged(bytes: Uint8Array) {
  const place = fc.noBias(fc.nat(bytes.length - 1));
  const patch = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 4 }),
    fc.constantFrom([0, 0, 0, 0], [255, 255, 255, 255], [255, 255, 255, 127], [10], [45], [57, 57, 57]),
  );
  const edits = fc.array(fc.tuple(fc.oneof(place, fc.nat(Math.min(bytes.length - 1, 120))), patch), { maxLength: 4 });
  return fc
    .tuple(edits, fc.oneof({ arbitrary: fc.constant(bytes.length), weight: 3 }, place))
    .map(([changes, length]) => {
      const copy = Buffer.from(bytes);
      for (const [offset, values] of changes) Buffer.from(values).copy(copy, offset);
      return copy.subarray(0, length);
    });
}

/** Set WAYFRONT_FUZZ_RUNS for a longer hunt. */
export const FUZZ = { numRuns: Number(process.env.WAYFRONT_FUZZ_RUNS ?? 100), endOnFailure: true };
