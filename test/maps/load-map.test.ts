import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { saveMap } from "../../src/maps/index.js";
import { scratchFolder } from "../support/cli.js";
import { ENCODINGS, saved } from "../support/saved.js";
import { bytesOf, load, pngBytes, saveFiles, yamlText } from "./fixtures.js";

const IMAGE = bytesOf("P5 6 1 255\n", [0, 89, 90, 128, 205, 206]);
const TRINARY = [100, 100, -1, -1, -1, 0];

// Worked by hand: grey g has the darkness 1 - g/255, and scale spreads 0.196 to 0.65 over 0 to 100.
it.each([
  [{}, TRINARY],
  [{ mode: "TRINARY", negate: false }, TRINARY],
  [{ negate: "No", resolution: "'0.05'", comment: "[ignored]" }, TRINARY],
  [{ negate: 1 }, [0, -1, -1, -1, 100, 100]],
  [{ negate: "true" }, [0, -1, -1, -1, 100, 100]],
  [{ mode: "Scale" }, [100, 100, 99, 67, 0, 0]],
  [{ mode: "scale", free_thresh: 0, occupied_thresh: 1 }, [100, 65, 65, 50, 20, 19]],
  [{ mode: "raw", negate: 1 }, [0, 89, 90, -1, -1, -1]],
])("turns pixels into cells with %j", async (keys, cells) => {
  expect(await load(saveFiles(IMAGE, keys))).toMatchObject({ cells, warnings: [] });
});

it("takes a clear pixel as unknown, except in raw mode", async () => {
  const image = pngBytes({ width: 2, height: 1, colourType: 4, rows: [[0, 255, 0, 128]] });
  const cellsIn = async (mode: string) => (await load(saveFiles(image, { mode }))).cells;
  expect([await cellsIn("trinary"), await cellsIn("scale"), await cellsIn("raw")]).toEqual([
    [100, -1],
    [100, -1],
    [0, 0],
  ]);
});

it("keeps the origin's yaw", async () => {
  const { origin } = (await load(saveFiles(IMAGE, { origin: `[-1, 2., ${Math.PI / 3}]` }))).info;
  expect(origin).toMatchObject({
    position: { x: -1, y: 2 },
    orientation: { z: expect.closeTo(0.5), w: expect.closeTo(0.866) },
  });
});

it.each(ENCODINGS)("reads a description with accents and OpenCV's header, saved with %s", async (_, encode) => {
  const folder = join(scratchFolder(), "mes cartes é");
  mkdirSync(folder);
  saved(IMAGE, "étage 1.pgm", folder);
  const path = saved(encode(`%YAML:1.0\n# Größe\n${yamlText({ image: "étage 1.pgm" })}`), "étage.yaml", folder);
  expect(await load(path)).toMatchObject({ cells: TRINARY, info: { resolution: 0.05 }, warnings: [] });
});

it("finds an image that has since been gzipped", async () => {
  const folder = scratchFolder();
  saved(gzipSync(IMAGE), "map.pgm.gz", folder);
  expect((await load(saved(yamlText(), "map.yaml", folder))).cells).toEqual(TRINARY);
});

it.each([
  [{ image: "/home/someone/maps/map.pgm" }, /is not on this computer. Using .*map.pgm instead/],
  [{ image: "C:\\Users\\someone\\map.pgm" }, /is not on this computer/],
  [{ free_thresh: 0.25 }, /\(205\) is read as free. Set free_thresh to 0.196/],
  [{ origin: "[1, 2, -nan]" }, /map.yaml:3: .*yaw is not a number/],
  [{ Mode: "raw" }, /map.yaml:7: .*Did you mean "mode"/],
  [{ free_thresh: 0.19, occupied_thresh: 0.1 }, /Are they swapped/],
])("loads %j with a warning", async (keys, warning) => {
  expect((await load(saveFiles(IMAGE, keys))).warnings).toEqual([expect.stringMatching(warning)]);
});

it.each([
  [{ image: "other.pgm" }, /map.yaml:1: The image other.pgm does not exist/],
  [{ image: "" }, /map.yaml:1: image must be the name/],
  [{ resolution: "0,05" }, /map.yaml:2: .*decimal point, not a comma/],
  [{ resolution: 0 }, /map.yaml:2: resolution must be a positive/],
  [{ resolution: undefined }, /resolution is missing. Add a line such as "resolution: 0.05"/],
  [{ resolution: undefined, resolutoin: 1 }, /map.yaml:6: Unknown key "resolutoin". Did you mean "resolution"/],
  [{ origin: "[1,5, 2,5, 0,0]" }, /map.yaml:3: origin must be three numbers/],
  [{ origin: "[.inf, 0, 0]" }, /map.yaml:3: origin must be/],
  [{ negate: "maybe" }, /map.yaml:4: negate must be/],
  [{ occupied_thresh: 65 }, /map.yaml:5: occupied_thresh must be a fraction/],
  [{ mode: "trinery" }, /map.yaml:7: .*Did you mean "trinary"/],
])("refuses %j with the line and the remedy", (keys, message) =>
  expect(load(saveFiles(IMAGE, keys))).rejects.toThrow(message),
);

it("says when a file is not a map's description at all", async () => {
  await expect(load(saved(IMAGE))).rejects.toThrow(/bare PGM image.*Name its YAML file/);
  await expect(load(saved("a: 1"))).rejects.toThrow(/This is not a map/);
});

describe("saveMap", () => {
  const gridOf = (width: number, data: number[]) => ({
    info: {
      width,
      height: data.length / width,
      resolution: Math.fround(0.05),
      origin: { position: { x: -1.5, y: 1e-7 } },
    },
    data,
  });

  it("writes map_saver's greys and thresholds", async () => {
    const files = await saveMap(join(scratchFolder(), "floor 1.v2"), gridOf(2, [0, 100, -1, 0]));
    expect(readFileSync(files.image)).toEqual(bytesOf("P5\n2 2\n255\n", [205, 254, 254, 0]));
    expect(readFileSync(files.yaml, "utf8")).toBe(
      'image: "floor 1.v2.pgm"\nmode: trinary\nresolution: 0.05\norigin: [-1.5, 1e-7, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n',
    );
  });

  it("gives back any grid", async () => {
    const folder = scratchFolder();
    const cells = fc.oneof(
      ...[fc.constantFrom(-1, 0, 100), fc.integer({ min: -1, max: 100 })].map((cell) =>
        fc.array(cell, { minLength: 12, maxLength: 12 }),
      ),
    );
    const holds = async (data, width, name, yaw) => {
      const grid: any = gridOf(width, data);
      grid.info.origin.orientation = { x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) };
      const map = await load((await saveMap(join(folder, name), grid)).yaml);
      expect(map).toMatchObject({ cells: data, info: { width }, warnings: [] });
      expect(map.info.origin.orientation.z).toBeCloseTo(Math.sin(yaw / 2), 12);
    };
    const names = fc.constantFrom("a.yaml", "b: #é.png", "c.yml");
    await fc.assert(
      fc.asyncProperty(cells, fc.constantFrom(1, 3, 12), names, fc.double({ min: -3, max: 3, noNaN: true }), holds),
      { numRuns: 30 },
    );
  });

  it("writes neither file if one is an input, or the grid is unsound", async () => {
    const folder = scratchFolder();
    const input = saved("precious", "map.yaml", folder);
    await expect(saveMap(input, gridOf(1, [0]), { inputs: [input] })).rejects.toThrow(/would replace the input/);
    await expect(saveMap(join(folder, "other"), { ...gridOf(1, [0]), data: [] })).rejects.toThrow(
      /1 × 1 cells but has 0 values/,
    );
    expect(readdirSync(folder)).toEqual(["map.yaml"]);
  });
});
