import type { Point, Pose } from "../../geometry/types.js";
import { poseMessageOf } from "../../messages/convert.js";
import type { MessageHeader } from "../../messages/types.js";
import { writeCloud, writeGrid, writePoseArray } from "../../messages/write.js";
import type { FieldSamples } from "../../replanner/types.js";

const NO_VALUE = -1;
/** RViz's costmap colours run from blue to red over these values. */
const [GOAL_SHADE, FARTHEST_SHADE] = [1, 98];
const CLOUD_FIELDS = ["x", "y", "z", "cost", "gx", "gy"];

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
  const values = new Float32Array(CLOUD_FIELDS.length * (samples?.costsMetres.length ?? 0));
  let end = 0;
  forEachKnown(samples, ({ x, y }, cost, gx, gy) => {
    values[end] = x;
    values[end + 1] = y;
    values[end + 3] = cost;
    values[end + 4] = gx;
    values[end + 5] = gy;
    end += CLOUD_FIELDS.length;
  });
  return writeCloud(header, CLOUD_FIELDS, values.subarray(0, end));
}
