import type { Facts } from "../scene.js";
import { byId, make, setText } from "./dom.js";
import type { FieldScale } from "./field.js";
import { formatRound, roundUpNicely } from "./numbers.js";
import { FIELD_RAMP, REPAIRED_RAMP } from "./palette.js";

export function showLegend(scale: FieldScale | undefined): void {
  byId("legend").hidden = !scale;
  if (!scale) return;
  byId("ramp").style.background = `linear-gradient(90deg, ${FIELD_RAMP})`;
  byId("repaired-ramp").style.background = `linear-gradient(90deg, ${REPAIRED_RAMP})`;
  const steps = Math.round(scale.topMetres / scale.tickMetres);
  const ticks = Array.from({ length: steps + 1 }, (_, step) => {
    const tick = make("span", formatRound(step * scale.tickMetres) + (step === steps ? " m" : ""));
    tick.style.left = `${(100 * step) / steps}%`;
    return tick;
  });
  byId("ticks").replaceChildren(...ticks);
}

export function showScaleBar(pixelsPerMetre: number): void {
  const metres = roundUpNicely(50 / pixelsPerMetre);
  byId("scale").style.width = `${metres * pixelsPerMetre}px`;
  setText("scale", `${formatRound(metres)} m`);
}

/** Names the colours of the lines, when there is more than one. */
export function showLineKeys({ path, recordedPath }: Facts, areShown: boolean): void {
  byId("reverse-key").hidden = !path.some(({ isReverse }) => isReverse);
  byId("recorded-key").hidden = recordedPath.length === 0;
  byId("lines").hidden = !areShown || (byId("reverse-key").hidden && byId("recorded-key").hidden);
}
