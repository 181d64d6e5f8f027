export type Rgb = readonly [red: number, green: number, blue: number];

/** Blue carries the field and amber the repair, a pair that every common kind of colour blindness keeps apart. */
export const COLOURS = {
  backdrop: "#0b0e13",
  floor: "#1c222d",
  unknown: "#10141a",
  wall: "#aeb8c9",
  inscribed: "#0d1118",
  sensed: "#ff5c7a",
  touched: "#ffb020",
  path: "#ffffff",
  reverse: "#ff3df2",
  keepout: "#e5484d",
  recorded: "#d9a3ff",
  fresh: "#9db2d6",
  failure: "#fff176",
  good: "#7fdcc0",
  muted: "#97a2b5",
} as const;

/** From the goal outwards. Lightness falls all the way, so the order survives in grey. */
export const FIELD_RAMP = ["#8adbb8", "#3fb0ac", "#2b82a6", "#2f559a", "#2e2f6b"];

/** The same scale, for the cells that the last repair changed. */
export const REPAIRED_RAMP = ["#ffd666", "#ffb020", "#f08a1c", "#cf6420", "#a04424"];

export function toRgb(hex: string): Rgb {
  const value = Number.parseInt(hex.slice(1), 16);
  return [value >> 16, (value >> 8) & 255, value & 255];
}

export function mix(from: Rgb, to: Rgb, fraction: number): Rgb {
  const channel = (i: number) => Math.round(from[i] + (to[i] - from[i]) * fraction);
  return [channel(0), channel(1), channel(2)];
}

export function rampColour(fraction: number, ramp = FIELD_RAMP): Rgb {
  const position = fraction * (ramp.length - 1);
  const stop = Math.min(ramp.length - 2, Math.floor(position));
  return mix(toRgb(ramp[stop]), toRgb(ramp[stop + 1]), position - stop);
}

/** One pixel of an ImageData seen as 32-bit words. */
export function toPixel([red, green, blue]: Rgb, opacity = 1): number {
  return new Uint32Array(Uint8Array.of(red, green, blue, Math.round(opacity * 255)).buffer)[0];
}
