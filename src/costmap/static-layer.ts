import { InputError } from "../common/input-error.js";
import type { GridGeometry, Shift } from "../geometry/grid.js";
import type { CellBox } from "../geometry/types.js";
import { cellBytes, copySharedCells, type PlacedBytes } from "./cell-bytes.js";
import {
  byteTable,
  costOfOccupancy,
  FREE_COST,
  INSCRIBED_COST,
  LETHAL_COST,
  LETHAL_OCCUPANCY,
  UNKNOWN_COST,
  UNKNOWN_OCCUPANCY,
} from "./costs.js";
import type { DirtyCells } from "./dirty-cells.js";
import type { CostmapOptions } from "./options.js";
import { readCells } from "./read-grid.js";
import type { GridPatch, Header } from "./types.js";

/** The cost of each value of a map. */
export function staticCostTable(options: CostmapOptions): Uint8Array {
  const { mapType, trackUnknownSpace = true, trinary = true, lethalThreshold = LETHAL_OCCUPANCY } = options;
  return byteTable((occupancy) => {
    if (occupancy === UNKNOWN_OCCUPANCY) return trackUnknownSpace ? UNKNOWN_COST : FREE_COST;
    if (mapType === "costmap") return costOfOccupancy(occupancy);
    if (occupancy >= lethalThreshold) return LETHAL_COST;
    if (occupancy === options.inscribedValue) return INSCRIBED_COST;
    return trinary ? FREE_COST : Math.trunc((LETHAL_COST * occupancy) / lethalThreshold);
  });
}

/** What ties a patch to the map that it was made for. Empty and 0 mean "not given". */
export interface Provenance {
  readonly frame: string;
  readonly stampSeconds: number;
}

export function provenanceOf(header: Header | undefined): Provenance {
  const { sec = 0, nanosec = 0 } = header?.stamp ?? {};
  return { frame: String(header?.frame_id ?? "").replace(/^\//, ""), stampSeconds: sec + nanosec / 1e9 };
}

/** Checks that a patch belongs on this map, and gives its values. */
export function readPatch(patch: GridPatch, geometry: GridGeometry, map: Provenance): Uint8Array {
  const { x, y, width, height } = patch ?? {};
  const isInside =
    [x, y, width, height].every((value) => Number.isInteger(value) && value >= 0) &&
    x + width <= geometry.width &&
    y + height <= geometry.height;
  if (!isInside) {
    throw new InputError(
      `The patch of ${width} × ${height} cells at (${x}, ${y}) is out of bounds for the ` +
        `${geometry.width} × ${geometry.height} map. Send the whole map when its size changes.`,
    );
  }
  const { frame, stampSeconds } = provenanceOf(patch.header);
  if (frame && map.frame && frame !== map.frame) {
    throw new InputError(
      `The patch is in frame ${JSON.stringify(frame)}, the map in ${JSON.stringify(map.frame)}. Send both in one frame.`,
    );
  }
  // Humble's costmap stamps every patch 0.
  if (stampSeconds !== 0 && stampSeconds < map.stampSeconds) {
    throw new InputError(
      `The patch (stamp ${stampSeconds}) is older than the map (stamp ${map.stampSeconds}), so it is for a ` +
        "previous map. Stamp both from one clock, or stamp patches 0.",
    );
  }
  return readCells(patch.data, width, height, "patch");
}

export function writePatch(
  { column: x, row: y, width, height }: CellBox,
  values: Uint8Array,
  target: { occupancy: Uint8Array; geometry: GridGeometry; dirty: DirtyCells },
): void {
  const { occupancy, geometry, dirty } = target;
  for (let row = y, index = 0; row < y + height; row++) {
    const rowStart = row * geometry.width;
    for (let column = x; column < x + width; ) {
      const strip = column >> 5;
      let changed = 0;
      for (const end = Math.min(x + width, 32 * strip + 32); column < end; column++, index++) {
        if (occupancy[rowStart + column] === values[index]) continue;
        occupancy[rowStart + column] = values[index];
        changed |= 1 << (column & 31);
      }
      dirty.addBits(strip, row, changed);
    }
  }
}

/** Between a map and a grid that holds it. */
export function shiftBetween(from: GridGeometry, to: GridGeometry): Shift {
  const { x, y } = to.toGrid(from.origin);
  return { columns: Math.round(x) | 0, rows: Math.round(y) | 0 };
}

/** New bytes for a grid that holds a map, or none. */
export function amidUnknown(map: PlacedBytes | undefined, geometry: GridGeometry): Uint8Array {
  if (map?.geometry === geometry) return cellBytes(geometry.cellCount, map.bytes);
  const bytes = cellBytes(geometry.cellCount).fill(UNKNOWN_OCCUPANCY);
  if (map) copySharedCells(map, { geometry, bytes }, shiftBetween(map.geometry, geometry));
  return bytes;
}

/** A map with its patches, without the unknown space around it. It may share the grid's bytes. */
export function cutOut(geometry: GridGeometry, grid: PlacedBytes): PlacedBytes {
  if (grid.bytes.length === geometry.cellCount) return { geometry, bytes: grid.bytes };
  const map = { geometry, bytes: cellBytes(geometry.cellCount) };
  copySharedCells(grid, map, shiftBetween(grid.geometry, geometry));
  return map;
}
