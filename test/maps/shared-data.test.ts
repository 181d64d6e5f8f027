import { join } from "node:path";
import { expect, it } from "vitest";
import { loadMap } from "../../src/maps/index.js";
import { saved } from "../support/saved.js";
import { dataPath, describeWithData } from "../support/shared-data.js";
import { catalogueRows } from "../support/sources.js";
import { load, yamlText } from "./fixtures.js";

describeWithData("real maps", () => {
  it("all open with the catalogue's size, resolution and origin", async () => {
    let opened = 0;
    for (const { path, files, contents } of catalogueRows("maps")) {
      for (const [index, name] of files.match(/[\w./-]+\.yaml/g).entries()) {
        const [, width, height, resolution, origin] = /(\d+)x(\d+).*?([\d.]+) m\/cell, origin (\[.*?\])/.exec(
          contents.split("<br>")[index],
        );
        const [x, y, yaw] = JSON.parse(origin);
        const { info, data } = await loadMap(join(path, name), { onWarning() {} });
        expect(info, name).toMatchObject({
          width: +width,
          height: +height,
          resolution: +resolution,
          origin: { position: { x, y } },
        });
        expect(info.origin.orientation.z).toBeCloseTo(Math.sin(yaw / 2), 4);
        expect(data.includes(0), name).toBe(true);
        opened++;
      }
    }
    for (const { path, contents } of catalogueRows("movingai")) {
      const { info } = await loadMap(path);
      expect(contents).toContain(`${info.width}x${info.height},`);
      opened++;
    }
    expect(opened).toBeGreaterThanOrEqual(34);
  });

  it("give the same cells from Nav2's PNG, PGM and BMP", async () => {
    const cellsOf = async (kind) =>
      (await load(saved(yamlText({ image: dataPath(`maps/nav2_testmap/testmap.${kind}`) })))).cells;
    const png = await cellsOf("png");
    expect(new Set(png)).toEqual(new Set([0, 100]));
    expect([await cellsOf("pgm"), await cellsOf("bmp")]).toEqual([png, png]);
  });
});
