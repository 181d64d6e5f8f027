// From the planner's arrays to a scene's rasters.
import { UNKNOWN_COST } from "../costmap/costs.js";
import type { GridGeometry } from "../geometry/grid.js";
import { fieldCode, type Layout, markUnsettled, metresPerFieldUnit, NO_COST, type Raster } from "./scene.js";

/** Tablets refuse larger canvases. */
const MAX_RASTER_SIDE = 4096;
const MAX_CELL_PIXELS = 4_500_000;

function rasterOf({ width, height, cellCount }: GridGeometry, maxValues: number): Raster {
  const strideCells = Math.ceil(Math.max(Math.sqrt(cellCount / maxValues), Math.max(width, height) / MAX_RASTER_SIDE));
  return { columns: Math.ceil(width / strideCells), rows: Math.ceil(height / strideCells), strideCells };
}

export function layoutOf(geometry: GridGeometry, wallFrom: number | undefined, maxFieldSamples: number): Layout {
  const { width, height, metresPerCell, origin } = geometry;
  const [cells, field] = [rasterOf(geometry, MAX_CELL_PIXELS), rasterOf(geometry, maxFieldSamples)];
  return { width, height, metresPerCell, origin, wallFrom, cells, field };
}

/** Gives each block of cells in one row of blocks its highest known value, so that no thin wall is lost. */
export function poolRow(values: Uint8Array, layout: Layout, pooled: Uint8Array, blockRow: number): void {
  const { width, height } = layout;
  const { columns, strideCells } = layout.cells;
  const blocks = pooled.subarray(blockRow * columns, (blockRow + 1) * columns).fill(UNKNOWN_COST);
  for (let row = blockRow * strideCells; row < Math.min(height, (blockRow + 1) * strideCells); row++) {
    for (let block = 0, cell = row * width; block < columns; block++) {
      // Adding one wraps unknown round to the lowest rank.
      let rank = (blocks[block] + 1) & 255;
      for (const end = Math.min(cell + strideCells, (row + 1) * width); cell < end; cell++) {
        rank = Math.max(rank, (values[cell] + 1) & 255);
      }
      blocks[block] = rank - 1;
    }
  }
}

export function codeField(costsMetres: Float32Array, layout: Layout, codes: Int32Array): void {
  const unitsPerMetre = 1 / metresPerFieldUnit(layout);
  for (let i = 0; i < codes.length; i++) {
    const metres = costsMetres[i];
    if (metres < Infinity) codes[i] = fieldCode(metres * unitsPerMetre);
    else codes[i] = metres === Infinity ? NO_COST : markUnsettled(codes[i]);
  }
}
