import { cornersOf, GridGeometry } from "../../geometry/grid.js";
import type { Point, Pose } from "../../geometry/types.js";
import { poseMessageOf } from "../../messages/convert.js";
import type { MessageHeader } from "../../messages/types.js";
import { writeCloud, writeGrid, writePoseArray } from "../../messages/write.js";
import type { LocalField } from "../../replanner/local-field.js";
import type { FieldSamples } from "../../replanner/types.js";

const NO_VALUE = -1;
/** RViz's costmap colours run from blue to red over these values. */
const [GOAL_SHADE, FARTHEST_SHADE] = [1, 98];
const CLOUD_FIELDS = ["x", "y", "z", "cost", "gx", "gy"];
/** From here out, as in UTM, float32 is coarser than a millimetre. RViz reads nothing else, so exact fields are added. */
const FLOAT32_REACH_METRES = 16_384;
const EXACT_FIELDS = ["x64", "y64"];

/** RViz refuses a grid with no cells and goes on showing the last, so "nothing" is one unknown cell. */
export function emptyGrid(header: MessageHeader): Uint8Array {
  const info = { resolution: 1e-3, width: 1, height: 1, origin: poseMessageOf({ x: 0, y: 0 }) };
  return writeGrid(header, { info, data: [NO_VALUE] });
}

export function potentialMessage(header: MessageHeader, samples: FieldSamples | undefined): Uint8Array {
  if (!samples) return emptyGrid(header);
  const { geometry, strideCells, columns, rows, costsMetres } = samples;
  let highestMetres = Number.MIN_VALUE;
  for (const cost of costsMetres) if (cost > highestMetres && cost < Infinity) highestMetres = cost;
  const data = new Int8Array(costsMetres.length);
  for (let index = 0; index < data.length; index++) {
    const share = costsMetres[index] / highestMetres;
    data[index] = share <= 1 ? GOAL_SHADE + Math.round(share * (FARTHEST_SHADE - GOAL_SHADE)) : NO_VALUE;
  }
  // Each large cell is centred on the cell that was sampled.
  const cornerCells = (1 - strideCells) / 2;
  const origin = poseMessageOf({ ...geometry.toWorld(cornerCells, cornerCells), yaw: geometry.origin.yaw });
  const info = { resolution: geometry.metresPerCell * strideCells, width: columns, height: rows, origin };
  return writeGrid(header, { info, data });
}

function forEachKnown(
  samples: FieldSamples | undefined,
  visit: (at: Point, cost: number, gx: number, gy: number) => void,
) {
  if (!samples?.gradientX || !samples.gradientY) return;
  const { geometry, strideCells, columns, costsMetres, gradientX, gradientY } = samples;
  for (let index = 0; index < costsMetres.length; index++) {
    if (!Number.isFinite(costsMetres[index] + gradientX[index] + gradientY[index])) continue;
    const at = geometry.toWorld((index % columns) * strideCells + 0.5, Math.floor(index / columns) * strideCells + 0.5);
    visit(at, costsMetres[index], gradientX[index], gradientY[index]);
  }
}

/** Arrows that point the way to drive, which is against the gradient. */
export function gradientMessage(header: MessageHeader, samples: FieldSamples | undefined): Uint8Array {
  const arrows: Pose[] = [];
  forEachKnown(samples, ({ x, y }, _, gx, gy) => {
    if (gx !== 0 || gy !== 0) arrows.push({ x, y, yaw: Math.atan2(-gy, -gx) });
  });
  return writePoseArray(header, arrows);
}

export function fieldMessage(header: MessageHeader, samples: FieldSamples | undefined): Uint8Array {
  const wideFields = samples && isFarOut(samples.geometry) ? EXACT_FIELDS : [];
  const stride = CLOUD_FIELDS.length + 2 * wideFields.length;
  const values = new Float32Array(stride * (samples?.costsMetres.length ?? 0));
  const wideValues = new Float64Array(values.buffer);
  let end = 0;
  forEachKnown(samples, ({ x, y }, cost, gx, gy) => {
    values[end] = x;
    values[end + 1] = y;
    values[end + 3] = cost;
    values[end + 4] = gx;
    values[end + 5] = gy;
    end += stride;
    if (wideFields.length === 0) return;
    wideValues[end / 2 - 2] = x;
    wideValues[end / 2 - 1] = y;
  });
  return writeCloud(header, CLOUD_FIELDS, values.subarray(0, end), wideFields);
}

export function localFieldMessage(header: MessageHeader, field: LocalField | undefined): Uint8Array {
  if (!field) return fieldMessage(header, undefined);
  const { width, height, resolution, origin, cost, gradientX, gradientY } = field;
  const geometry = new GridGeometry({ width, height, metresPerCell: resolution, origin });
  const samples = { geometry, strideCells: 1, columns: width, rows: height, costsMetres: cost, gradientX, gradientY };
  return fieldMessage(header, samples);
}

function isFarOut(geometry: GridGeometry): boolean {
  const corners = cornersOf(geometry, { column: 0, row: 0, width: geometry.width, height: geometry.height });
  return corners.some(({ x, y }) => Math.max(Math.abs(x), Math.abs(y)) >= FLOAT32_REACH_METRES);
}
