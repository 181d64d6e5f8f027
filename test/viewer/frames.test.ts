import { deflateRawSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { GridGeometry } from "../../src/geometry/grid.js";
import { FrameEncoder } from "../../src/viewer/frame-encoder.js";
import { applyFrame } from "../../src/viewer/frames.js";
import { scanPoints, thinPath } from "../../src/viewer/outlines.js";
import { FIELD_RAMP, rampColour } from "../../src/viewer/page/palette.js";
import { layoutOf, poolRow } from "../../src/viewer/rasters.js";
import { packPoints, Scene, unpackPoints } from "../../src/viewer/scene.js";

const layout = (width, height) =>
  layoutOf(new GridGeometry({ width, height, metresPerCell: 0.05, origin: { x: 0, y: 0, yaw: 0 } }), 100, 9000);

describe("frames", () => {
  it("bring a receiver to the sender's scene, however many scenes it missed", () => {
    const edit = fc.record({
      kind: fc.constantFrom("map", "costs", "field", "field", "resize", "facts", "repair", "send", "send"),
      at: fc.nat(20_000),
      length: fc.nat(300),
      value: fc.oneof(fc.nat(255), fc.nat(2 ** 31 - 1)),
    });
    fc.assert(
      fc.property(fc.array(edit, { maxLength: 40, size: "max" }), (edits) => {
        const [sender, receiver, encoder] = [new Scene(), new Scene(), new FrameEncoder()];
        sender.resize(layout(150, 130));
        for (const { kind, at, length, value } of [...edits, { ...edits[0], kind: "send" }]) {
          if (kind === "resize") sender.resize(layout(1 + length, 1 + (at % 100)));
          else if (kind === "facts")
            sender.facts = { ...sender.facts, reason: `é<${at}`, goal: at % 2 ? null : { x: at, y: 1 } };
          else if (kind === "repair") sender.addRepairs([{ seconds: at, ms: length, expansions: value }]);
          else if (kind !== "send") sender[kind].fill(value, at, at + length);
          else {
            applyFrame(receiver, encoder.encode(sender));
            for (const raster of ["map", "costs", "field"]) {
              expect(Buffer.from(receiver[raster].buffer).equals(Buffer.from(sender[raster].buffer))).toBe(true);
            }
            for (const part of ["layout", "facts", "repairs"]) expect(receiver[part]).toEqual(sender[part]);
          }
        }
      }),
    );
  });

  it("hold only what changed", () => {
    const [scene, encoder] = [new Scene(), new FrameEncoder()];
    scene.resize(layout(2000, 2000));
    scene.costs.fill(7);
    scene.field = scene.field.map((_, i) => (i * i) % 9973);
    encoder.encode(scene);
    expect(encoder.encode(scene).length).toBeLessThan(50);
    scene.costs[0] = scene.costs[3_999_999] = 254;
    expect(encoder.encode(scene).length).toBeLessThan(60);
    scene.field = scene.field.map((code) => code + 500);
    expect(deflateRawSync(encoder.encode(scene)).length).toBeLessThan(100);
  });
});

describe("a grid too large for a canvas", () => {
  it.each([
    [10_000, 10_000],
    [50_000, 20],
    [2200, 2200],
  ])("%i by %i is shown within a tablet's limits", (width, height) => {
    const { columns, rows, strideCells } = layout(width, height).cells;
    expect(Math.max(columns, rows)).toBeLessThanOrEqual(4096);
    expect(columns * rows).toBeLessThan(5e6);
    expect(columns * strideCells).toBeGreaterThanOrEqual(width);
  });

  it("keeps a wall of one cell, and is unknown only where all of a block is", () => {
    const costs = Uint8Array.of(0, 0, 255, 255, 9, /**/ 254, 255, 255, 255, 255, /**/ 255, 0, 3, 4, 255);
    const pooled = new Uint8Array(6);
    const blocks = { ...layout(5, 3), cells: { columns: 3, rows: 2, strideCells: 2 } };
    for (const row of [0, 1]) poolRow(costs, blocks, pooled, row);
    expect([...pooled]).toEqual([254, 255, 9, 0, 4, 255]);
  });
});

describe("outlines", () => {
  it("keep a path's corners and ends, and drop the rest", () => {
    const path = [
      [0, 0],
      [1, 0],
      [2, 0],
      [2, 1],
      [2, 2],
      [2, 1.5],
    ].map(([x, y]) => ({ x, y }));
    expect(thinPath(path)).toEqual([path[0], path[2], path[4], path[5]]);
    expect(thinPath([])).toEqual([]);
  });

  it("do not drift when packed", () => {
    const points = Array.from({ length: 5000 }, (_, i) => ({ x: 4e5 + i * 0.0124, y: -i * 0.0076 }));
    const { x, y } = unpackPoints(packPoints(points))[4999];
    expect(Math.hypot(x - points[4999].x, y - points[4999].y)).toBeLessThan(0.004);
  });

  it("place an upside-down laser's returns, and leave out the invalid", () => {
    const scan = {
      angle_min: Math.PI / 2,
      angle_increment: 1,
      range_min: 0.1,
      range_max: 9,
      ranges: [2, NaN, Infinity, 0],
    };
    const sensorToMap = { translation: { x: 5, y: 5, z: 1 }, rotation: { x: 1, y: 0, z: 0, w: 0 } };
    expect(scanPoints({ scan, sensorToMap })).toEqual([{ x: expect.closeTo(5), y: expect.closeTo(3) }]);
  });
});

it("the field's colours keep their order without hue", () => {
  const luminance = ([red, green, blue]) => 0.2126 * red ** 2.2 + 0.7152 * green ** 2.2 + 0.0722 * blue ** 2.2;
  const steps = Array.from({ length: 4 * FIELD_RAMP.length + 1 }, (_, i) =>
    luminance(rampColour(i / 4 / FIELD_RAMP.length)),
  );
  for (let i = 1; i < steps.length; i++) expect(steps[i]).toBeLessThan(steps[i - 1]);
});
