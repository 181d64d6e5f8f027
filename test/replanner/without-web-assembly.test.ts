import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { repositoryRoot } from "../support/cli.js";

/** Boxes of wall and of unknown space come and go around a moving robot. It prints what each step gives. */
const PROGRAM = `import { Replanner } from "wayfront";
  const replanner = new Replanner({ local_field_radius: 1 });
  const info = { width: 150, height: 90, resolution: 0.05, origin: { position: { x: 0, y: 0 } } };
  replanner.setMap({ info, data: new Int8Array(150 * 90) });
  replanner.setGoal({ x: 7.13, y: 3.31 });
  const steps = Array.from({ length: 12 }, (_, step) => {
    const data = new Int8Array(7 * 19).fill([100, -1, 100, 0][step % 4]);
    replanner.applyPatch({ x: 50 + 13 * (step % 3), y: (step * 17) % 70, width: 7, height: 19, data });
    replanner.setPose({ x: 0.4 + step / 9, y: 0.7 + step / 7 });
    const { cost } = replanner.replan();
    const field = replanner.localField();
    const finite = (samples) => Array.from(samples, (sample, at) => (field.cost[at] < Infinity ? sample : 0));
    const samples = [field.cost, field.gradientX, field.gradientY].flatMap(finite);
    const kinds = Array.from(field.cost, (sample) => (sample < Infinity ? "finite" : String(sample))).join();
    return { cost, samples, kinds, costmap: replanner.costmap.costs.join() };
  });
  console.log(JSON.stringify({ webAssembly: typeof WebAssembly, steps }));`;

/** Noisy scans and clouds, zones, and a map that moves, under three kinds of settings. It prints a digest of each step. */
const SENSING_PROGRAM = `import { createHash } from "node:crypto";
  import { Costmap } from "./dist/costmap/costmap.js";
  import { seededRandom } from "./dist/common/random.js";
  import { transformOf } from "./dist/geometry/rigid.js";
  const usual = { mapType: "map", inscribedRadiusMetres: 0.22, inflationRadiusMetres: 0.55, costScalingFactor: 3 };
  const reach = { obstacleMinRangeMetres: 0, obstacleMaxRangeMetres: 2.5, raytraceMinRangeMetres: 0.1, raytraceMaxRangeMetres: 3 };
  const fields = ["x", "y", "z"].map((name, axis) => ({ name, offset: 4 * axis, datatype: 7 }));
  const steps = [{}, { inflationRadiusMetres: 1.7, inflateUnknown: true }, { trinary: false, markLifetimeSeconds: 6 }].flatMap((options) => {
    const random = seededRandom(1);
    const costmap = new Costmap({ ...usual, ...options, scanGridMetresPerCell: 0.05 });
    const mapAt = (x, values) => ({
      info: { width: 141, height: 110, resolution: 0.05, origin: { position: { x: 500000 + x, y: -3 } } },
      data: Int8Array.from({ length: 141 * 110 }, (_, cell) => values[Math.floor(cell / 1300) % 4]),
    });
    let runs = [];
    costmap.subscribe((changes) => { runs = [...(changes.runs ?? [])]; });
    return Array.from({ length: 24 }, (_, step) => {
      costmap.setTime(step);
      if (step % 8 === 0) costmap.setMap(mapAt(step / 20, [0, -1, 40, -1]));
      if (step === 5) costmap.setKeepoutMask(mapAt(2, [0, 0, 30, 100]));
      const pose = { x: 500003 + (step >> 1) / 7, y: -0.4, yaw: (step >> 1) / 5 };
      const ranges = Float32Array.from({ length: 900 + 70 * step }, (_, beam) => 2 + Math.sin(beam / 90 + (step >> 2)) + random() / 40);
      const scan = { angle_min: -3, angle_increment: 6 / ranges.length, range_min: 0.1, range_max: 2.9, ranges };
      costmap.applyScan(scan, transformOf(pose), { ...reach, infIsValid: true });
      const data = new Uint8Array(Float32Array.from({ length: 900 }, (_, at) => (at % 3 === 0 ? 1 + (step % 3) / 2 : random() / 2)).buffer);
      const cloud = { width: 300, height: 1, fields, is_bigendian: false, point_step: 12, row_step: 3600, data };
      costmap.applyCloud(cloud, transformOf(pose), { ...reach, channel: 1, voxels: { originMetres: 0, heightMetres: 0.1, markThreshold: 1 } });
      costmap.clearFootprint(pose);
      costmap.update();
      const open = costmap.openRunsOn(Int32Array.of(0, 150, 7, 90, 40, 41), -3, 50, false);
      return createHash("sha1").update(costmap.costs).update(String([runs, open])).digest("hex");
    });
  });
  console.log(JSON.stringify({ webAssembly: typeof WebAssembly, steps }));`;

/** With WebAssembly, and without. */
function runBothWays(program: string) {
  const results = [run(program), run(program, "--no-expose-wasm")];
  expect(results.map(({ webAssembly }) => webAssembly)).toEqual(["object", "undefined"]);
  return results;
}

function run(program: string, ...flags: string[]) {
  const options = { cwd: repositoryRoot, encoding: "utf8", maxBuffer: 2 ** 26 } as const;
  return JSON.parse(execFileSync(process.execPath, [...flags, "--input-type=module", "--eval", program], options));
}

it("gives the same costmap, cost and local field in plain JavaScript as by SIMD", () => {
  const [simd, plain] = runBothWays(PROGRAM);
  for (const [index, step] of simd.steps.entries()) {
    const other = plain.steps[index];
    expect(step.costmap).toBe(other.costmap);
    expect(step.cost).toBeCloseTo(other.cost, 9);
    expect(step.kinds).toBe(other.kinds);
    expect(step.samples.filter((sample, at) => Math.abs(sample - other.samples[at]) > 1e-5)).toEqual([]);
  }
});

it("marks, clears and inflates alike in plain JavaScript", () => {
  const [simd, plain] = runBothWays(SENSING_PROGRAM);
  expect(new Set(simd.steps).size).toBe(72);
  expect(plain.steps).toEqual(simd.steps);
});
