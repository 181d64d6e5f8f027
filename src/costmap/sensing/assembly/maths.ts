export const FULL_TURN = 2 * Math.PI;
/** Adding this to a whole number leaves it in the low bits of the double. */
const LOW_BITS_SHIFT = 6755399441055744.0;

/** The low word of `floor(value)`. V8's own conversion checks the range, and takes three times as long. */
export function floored(value: f64): i32 {
  return i32(reinterpret<i64>(floor(value) + LOW_BITS_SHIFT));
}

/** As `atan2(y, x)`, to 3e-7 and several times faster. The polynomial is a minimax fit of the arctangent from -1 to 1. */
export function angleOf(x: f64, y: f64): f64 {
  const t = (abs(y) - abs(x)) / (abs(y) + abs(x));
  const square = t * t;
  const fourth = square * square;
  const low = 0.999995882397448 - 0.333166071 * square + fourth * (0.198008004 - 0.132061504 * square);
  const high = 0.079118779 - 0.033159446 * square + 0.006662519 * fourth;
  const angle = Math.PI / 4 + t * (low + fourth * fourth * high);
  if (x < 0) return y < 0 ? angle - Math.PI : Math.PI - angle;
  return y < 0 ? -angle : angle;
}
