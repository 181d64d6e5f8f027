import { counted, rounded } from "../../common/words.js";
import { GridGeometry } from "../../geometry/grid.js";
import { readMapFile } from "../../maps/load-map.js";
import { FREE, OCCUPIED, UNKNOWN } from "../../maps/occupancy.js";
import { describeExtent } from "../extent.js";
import { alignColumns, printWarning } from "../output.js";

export async function describe(path: string): Promise<{ facts: object; lines: string[] }> {
  const { grid, format, description } = await readMapFile(path, { onWarning: printWarning });
  const { width, height, resolution } = grid.info;
  const { origin, mode, negate, imagePath, freeThreshold, occupiedThreshold } = description;
  const counts = countCells(grid.data);
  const geometry = new GridGeometry({ width, height, metresPerCell: resolution, origin });
  const thresholds = mode === "raw" ? "" : `, free up to ${freeThreshold}, occupied from ${occupiedThreshold}`;
  const rule = `${mode}${negate ? ", negated" : ""}${thresholds}`;
  const lines = alignColumns([
    ["map", `${path} (${format})`],
    ...(format === "map_server"
      ? [
          ["image", imagePath],
          ["mode", rule],
        ]
      : []),
    [
      "size",
      `${width} × ${height} cells of ${resolution} m, or ${rounded(width * resolution)} × ${rounded(height * resolution)} m`,
    ],
    ["origin", `x ${origin.x}, y ${origin.y}, yaw ${origin.yaw}`],
    ["extent", describeExtent(geometry)],
    ...Object.entries(counts)
      .filter(([name, count]) => name !== "graded" || count > 0)
      .map(([name, count]) => [name, `${counted(count, "cell")} (${rounded((100 * count) / grid.data.length, 1)}%)`]),
  ]);
  return {
    facts: {
      kind: "map",
      format,
      width,
      height,
      resolution,
      origin: [origin.x, origin.y, origin.yaw],
      mode,
      ...counts,
    },
    lines,
  };
}

function countCells(cells: Int8Array): Record<"free" | "occupied" | "unknown" | "graded", number> {
  const tally = new Uint32Array(256);
  for (let cell = 0; cell < cells.length; cell++) tally[cells[cell] & 255]++;
  const [free, occupied, unknown] = [FREE, OCCUPIED, UNKNOWN].map((value) => tally[value & 255]);
  return { free, occupied, unknown, graded: cells.length - free - occupied - unknown };
}
