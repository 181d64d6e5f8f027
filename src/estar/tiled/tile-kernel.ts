/** Solves one tile at a time, in buffers of its own that the caller fills and reads back. */
export interface TileKernel {
  readonly values: Float64Array;
  /** Row-major, with no halo. They are the end of `values`. */
  readonly metas: Uint8Array;
  /** By meta. */
  readonly weights: Float64Array;
  /** The border of values just outside the tile. */
  readonly halo: Float64Array;
  readonly edges: Float64Array;
  /** By side, the lowest edge that `lowerEdges` lowered below the halo: from there up, the neighbour may fall. */
  readonly falls: Float64Array;
  /**
   * Rings the values with the halo and forgets those from `validBelow` up. Then lowers cells until each solves the LSM
   * equation over its four neighbours, and returns how many times it lowered one. `goalSlot` is 0 with no goal.
   * The values are those of an earlier call, and no cell has got cheaper since, but in the given columns and rows.
   */
  relax(validBelow: number, goalSlot: number, cheaperColumns: number, cheaperRows: number): number;
  /** Brings the edges down to the values. */
  lowerEdges(): void;
  readonly band?: BandSampler;
}

/** Samples a kernel's values into one band of a disc: see `assembly/sample.ts`. */
export interface BandSampler {
  readonly chords: Int32Array;
  readonly costs: Float32Array;
  readonly slopesX: Float32Array;
  readonly slopesY: Float32Array;
  begin(columns: number, rows: number): void;
  sampleTile(left: number, rowsBelow: number, columns: number, rows: number, settledBelow: number, scale: number): void;
}
