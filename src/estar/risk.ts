import { InputError } from "../common/input-error.js";
import { requireNonNegative, requirePositive } from "../search/require-number.js";

/** Converts between a collision risk, from 0 to 1, and a meta. All but the constant one give the LSM kernel's speeds. */
export interface RiskMap {
  riskToMeta(risk: number): number;
  metaToRisk(meta: number): number;
}

export interface RiskCurve {
  /** From this risk on, the speed is 0. */
  readonly cutoff: number;
  readonly degree: number;
}

function requireCurve({ cutoff, degree }: RiskCurve, lowestCutoff: number): void {
  requirePositive("degree", degree);
  if (cutoff > lowestCutoff && cutoff <= 1) return;
  throw new InputError(`cutoff is ${cutoff}. Give a risk above ${lowestCutoff} and at most 1.`);
}

/** Guards a pair of formulas that hold below the cutoff. */
function speedMap(cutoff: number, toSpeed: (risk: number) => number, toRisk: (speed: number) => number): RiskMap {
  return {
    riskToMeta(risk) {
      requireNonNegative("The risk", risk);
      return risk >= cutoff ? 0 : toSpeed(risk);
    },
    metaToRisk(speed) {
      requireNonNegative("The meta", speed);
      return toRisk(Math.min(speed, 1));
    },
  };
}

/** Gives the same meta for every risk, and the same risk for every meta. */
export function constantRiskMap({ meta, risk }: { meta: number; risk: number }): RiskMap {
  return { riskToMeta: () => meta, metaToRisk: () => risk };
}

/** Speed is 1 − risk. */
export function invertRiskMap(): RiskMap {
  return spikeRiskMap({ cutoff: 1, degree: 1 });
}

/** Speed falls fastest at low risk. */
export function spikeRiskMap({ cutoff, degree }: RiskCurve): RiskMap {
  requireCurve({ cutoff, degree }, 0);
  return speedMap(
    cutoff,
    (risk) => (1 - risk / cutoff) ** degree,
    (speed) => cutoff * (1 - speed ** (1 / degree)),
  );
}

/** Speed falls fastest near the cutoff. */
export function bluntRiskMap({ cutoff, degree }: RiskCurve): RiskMap {
  requireCurve({ cutoff, degree }, 0);
  return speedMap(
    cutoff,
    (risk) => 1 - (risk / cutoff) ** degree,
    (speed) => cutoff * (1 - speed) ** (1 / degree),
  );
}

/** An S-curve, symmetric about a risk of ½. The cutoff is above ½. */
export function sigmaRiskMap({ cutoff, degree }: RiskCurve): RiskMap {
  requireCurve({ cutoff, degree }, 0.5);
  const halfWidth = cutoff - 0.5;
  const slowSpeed = (risk: number): number => 0.5 * Math.max(0, 1 - (risk - 0.5) / halfWidth) ** degree;
  const highRisk = (speed: number): number => 0.5 + halfWidth * (1 - (2 * speed) ** (1 / degree));
  return speedMap(
    cutoff,
    (risk) => (risk >= 0.5 ? slowSpeed(risk) : 1 - slowSpeed(1 - risk)),
    (speed) => (speed <= 0.5 ? highRisk(speed) : 1 - highRisk(1 - speed)),
  );
}

/** Turns the distance from an obstacle into a risk: 1 within `radius`, falling to 0 over a further `width`. */
export function bufferZone(zone: { radius: number; width: number; degree: number }): (distance: number) => number {
  const { radius, width, degree } = zone;
  requireNonNegative("radius", radius);
  requireNonNegative("width", width);
  requirePositive("degree", degree);
  return (distance) => (distance <= radius ? 1 : Math.max(0, 1 - (distance - radius) / width) ** degree);
}
