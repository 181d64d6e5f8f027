import { expect, it } from "vitest";
import {
  bluntRiskMap,
  bufferZone,
  constantRiskMap,
  invertRiskMap,
  sigmaRiskMap,
  spikeRiskMap,
} from "../../src/estar/index.js";

const curve = { cutoff: 0.9, degree: 2 };

it.each([
  ["invert", invertRiskMap(), 0.7, 1],
  ["spike", spikeRiskMap(curve), 4 / 9, 0.9],
  ["blunt", bluntRiskMap(curve), 8 / 9, 0.9],
  ["sigma", sigmaRiskMap(curve), 0.875, 0.9],
])(
  "the %s map follows its formula, and undoes itself on both sides of one half",
  (_, map, speedAtPointThree, cutoff) => {
    expect(map.riskToMeta(0.3)).toBeCloseTo(speedAtPointThree, 12);
    expect([map.riskToMeta(0), map.riskToMeta(cutoff), map.riskToMeta(1)]).toEqual([1, 0, 0]);
    expect(map.metaToRisk(0)).toBeCloseTo(cutoff, 12);
    for (const risk of [0.15, 0.4, 0.5, 0.6, 0.85]) expect(map.metaToRisk(map.riskToMeta(risk))).toBeCloseTo(risk, 9);
    expect(() => map.riskToMeta(NaN)).toThrow("risk is NaN");
  },
);

it("the constant map ignores its input", () => {
  const map = constantRiskMap({ meta: 3, risk: 0.2 });
  expect([map.riskToMeta(1), map.metaToRisk(1)]).toEqual([3, 0.2]);
});

it("a sigma map needs a cutoff above one half", () => {
  expect(() => sigmaRiskMap({ cutoff: 0.5, degree: 2 })).toThrow("cutoff is 0.5");
});

it("a buffer zone fades from its radius over its width", () => {
  expect([0.5, 1, 2, 3, 9].map(bufferZone({ radius: 1, width: 2, degree: 2 }))).toEqual([1, 1, 0.25, 0, 0]);
  expect([1, 1.1].map(bufferZone({ radius: 1, width: 0, degree: 2 }))).toEqual([1, 0]);
});
