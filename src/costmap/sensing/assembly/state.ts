// The observation in hand, and all that lasts from one call to the next. It is in memory, so that a copy carries it.
// Some figures follow from others. They are here because V8 would work them out again at each turn of a loop.
import { STATE_ADDRESS } from "../layout";
import { angleOf } from "./maths";

@unmanaged
class State {
  /** Where the beams start, and the origin of the readings' frame, in the map's. */
  sensorX: f64;
  sensorY: f64;
  sensorZ: f64;
  originX: f64;
  originY: f64;
  originZ: f64;
  /** From the first to the second. */
  shiftX: f64;
  shiftY: f64;
  shiftZ: f64;
  /** The rotation from that frame to the map's: `yx` is how much of the map's y there is in its x. */
  xx: f64;
  xy: f64;
  xz: f64;
  yx: f64;
  yy: f64;
  yz: f64;
  zx: f64;
  zy: f64;
  zz: f64;
  yaw: f64;
  /** The source's band of heights, from the sensor. */
  lowestOffset: f64;
  highestOffset: f64;
  /** In metres. Where a source does not mark or does not clear, the nearest is infinite. */
  nearestMarked: f64;
  farthestMarked: f64;
  nearestCleared: f64;
  farthestCleared: f64;
  nearestMarkedSquared: f64;
  farthestMarkedSquared: f64;
  nearestClearedSquared: f64;
  farthestClearedSquared: f64;
  /** A return beyond this is in no cell that a beam clears. */
  farSquared: f64;
  voxelsPerMetre: f64;
  voxelsPerMetreUp: f64;
  /** 0 unless the source has voxels of its own. */
  ownVoxelsPerMetreUp: f64;
  voxelFloorMetres: f64;
  /** Of the radius in which marks are being gathered. */
  gatheredSquared: f64;
  seconds: f64;
  /** How many observations there have been. */
  serial: f64;

  // Of a scan.
  /** How far apart its beams are at 1 m. */
  gapPerMetre: f64;
  /** Negative if they go clockwise. */
  beamsPerRadian: f64;
  middleBeam: f64;
  middleCos: f64;
  middleSin: f64;
  /** In the map's frame, the directions of the middle beam, and of its left. */
  forwardX: f64;
  forwardY: f64;
  forwardZ: f64;
  leftX: f64;
  leftY: f64;
  leftZ: f64;
  /** Of the angle from the middle beam past which a mark is well out of view. */
  outOfViewCos: f64;
  rangeMin: f64;
  rangeMax: f64;

  // The grid. A metre along the map's x is `cos` columns and `-sin` rows.
  metresPerCell: f64;
  cos: f64;
  sin: f64;
  sensorColumn: f64;
  sensorRow: f64;
  /** 1 if the slopes of the beams being traced rise, and -1 if they fall. */
  turn: f64;
  columns: f64;
  rows: f64;
  width: i32;
  height: i32;
  /** Whether a beam may leave the grid. */
  isNearRim: bool;

  lowestLevel: i32;
  channel: i32;
  markThreshold: i32;
  isScan: i32;
  beamCount: i32;
  hitCount: i32;
  /** One less than the number of slots. */
  hitMask: i32;
  farCount: i32;
  markCount: i32;
  /** How many blocks of marks have ever been used, and the list of those that are free again. */
  blockCount: i32;
  freeBlockCount: i32;
  firstFreeBlock: usize;
  gatheredCount: i32;
  emptiedCount: i32;
  changedCount: i32;
}

export const state: State = changetype<State>(STATE_ADDRESS);

export function setPlace(x: f64, y: f64, z: f64, originX: f64, originY: f64, originZ: f64): void {
  state.sensorX = x;
  state.sensorY = y;
  state.sensorZ = z;
  state.originX = originX;
  state.originY = originY;
  state.originZ = originZ;
  state.shiftX = originX - x;
  state.shiftY = originY - y;
  state.shiftZ = originZ - z;
}

export function setRotation(x: f64, y: f64, z: f64, w: f64): void {
  const s = 2 / (x * x + y * y + z * z + w * w);
  state.xx = 1 - s * (y * y + z * z);
  state.xy = s * (x * y - z * w);
  state.xz = s * (x * z + y * w);
  state.yx = s * (x * y + z * w);
  state.yy = 1 - s * (x * x + z * z);
  state.yz = s * (y * z - x * w);
  state.zx = s * (x * z - y * w);
  state.zy = s * (y * z + x * w);
  state.zz = 1 - s * (x * x + y * y);
  // A camera's optical frame has its x axis level, and a laser on its side has its y axis so.
  state.yaw = abs(state.zx) < 0.9 ? angleOf(state.xx, state.yx) : angleOf(state.xy, state.yy);
}

export function setBand(lowestOffset: f64, highestOffset: f64): void {
  state.lowestOffset = lowestOffset;
  state.highestOffset = highestOffset;
}

export function setRanges(nearestMarked: f64, farthestMarked: f64, nearestCleared: f64, farthestCleared: f64): void {
  state.nearestMarked = nearestMarked;
  state.farthestMarked = farthestMarked;
  state.nearestCleared = nearestCleared;
  state.farthestCleared = farthestCleared;
  state.nearestMarkedSquared = nearestMarked * nearestMarked;
  state.farthestMarkedSquared = farthestMarked * farthestMarked;
  state.nearestClearedSquared = nearestCleared * nearestCleared;
  state.farthestClearedSquared = farthestCleared * farthestCleared;
}

export function setLayer(channel: i32, voxelsPerMetreUp: f64, voxelFloorMetres: f64, markThreshold: f64): void {
  state.channel = channel;
  state.ownVoxelsPerMetreUp = voxelsPerMetreUp;
  state.voxelFloorMetres = voxelFloorMetres;
  // A cell has no more heights than a word has bits.
  state.markThreshold = i32(min(markThreshold, 32));
}

export function setGrid(width: i32, height: i32, metresPerCell: f64, cos: f64, sin: f64, column: f64, row: f64): void {
  state.width = width;
  state.height = height;
  state.columns = width;
  state.rows = height;
  state.metresPerCell = metresPerCell;
  state.cos = cos;
  state.sin = sin;
  state.sensorColumn = column;
  state.sensorRow = row;
}
