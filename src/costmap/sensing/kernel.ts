// The contract between the sensing kernel and the TypeScript around it.

/** What `assembly/` exports, where each is described. A mark is given as its address. */
export interface SensingKernel {
  setPlace(x: number, y: number, z: number, originX: number, originY: number, originZ: number): void;
  setRotation(x: number, y: number, z: number, w: number): void;
  setBand(lowestOffset: number, highestOffset: number): void;
  setRanges(nearestMarked: number, farthestMarked: number, nearestCleared: number, farthestCleared: number): void;
  setLayer(channel: number, voxelsPerMetreUp: number, voxelFloorMetres: number, markThreshold: number): void;
  setGrid(
    width: number,
    height: number,
    metresPerCell: number,
    cos: number,
    sin: number,
    column: number,
    row: number,
  ): void;
  setFan(radiansPerBeam: number, middleCos: number, middleSin: number, outOfViewCos: number): void;
  readScan(count: number, rangeMin: number, rangeMax: number, noReturnMetres: number, infIsValid: boolean): void;
  readCloud(count: number): void;
  longestRangeMetres(): number;
  findHits(): number;
  updateMarks(seconds: number, serial: number): void;
  traceScan(endings: number): void;
  traceCloud(count: number): void;
  markCount(): number;
  blockCount(): number;
  freeBlockCount(): number;
  gather(x: number, y: number, radiusMetres: number): number;
  discard(mark: number): void;
  drop(mark: number): void;
  freeEmptied(): void;
  fillCells(reports: boolean): void;
}

/** What the kernel calls. */
export interface SensingHost {
  /** So many cells are listed at `CHANGED_ADDRESS`. */
  noteChanges(count: number): void;
  /** Whether a cell has marks of a channel at more heights than a threshold, with one more than when last asked. */
  reachesThreshold(cell: number, channel: number, level: number, threshold: number): boolean;
  judgeInCloud(x: number, y: number, z: number, tallness: number): number;
  missInCloud(x: number, y: number, z: number): number;
  tallnessAt(cell: number): number;
}
