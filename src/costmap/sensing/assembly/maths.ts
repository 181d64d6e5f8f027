export const FULL_TURN = 2 * Math.PI;
/** Adding this to a whole number leaves it in the low bits of the double. */
const LOW_BITS_SHIFT = 6755399441055744.0;

/** The low word of `floor(value)`. V8's own conversion checks the range, and takes three times as long. */
export function floored(value: f64): i32 {
  return i32(reinterpret<i64>(floor(value) + LOW_BITS_SHIFT));
}

/** As `atan2(y, x)`, to 1e-8 and several times faster. The polynomial is a minimax fit of the arctangent from -1 to 1. */
export function angleOf(x: f64, y: f64): f64 {
  const t = (abs(y) - abs(x)) / (abs(y) + abs(x));
  const square = t * t;
  const fourth = square * square;
  const low = 0.9999998811 - 0.3333256796 * square + fourth * (0.1998544875 - 0.1415803135 * square);
  const high =
    0.1048723162 - 0.07210726279 * square + fourth * (0.03950018332 - 0.01422875726 * square + 0.002413308481 * fourth);
  const angle = Math.PI / 4 + t * (low + fourth * fourth * high);
  if (x < 0) return y < 0 ? angle - Math.PI : Math.PI - angle;
  return y < 0 ? -angle : angle;
}
