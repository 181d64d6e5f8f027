/** Solves one tile at a time, in buffers of its own that the caller fills and reads back. */
export interface TileKernel {
  readonly values: Float64Array;
  readonly metas: Uint8Array;
  /** By meta. */
  readonly weights: Float64Array;
  /** The border of values just outside the tile. */
  readonly halo: Float64Array;
  /** The border of the tile's own outermost values, which `relax` writes. */
  readonly edges: Float64Array;
  /**
   * Rings the values with the halo and forgets those from `validBelow` up. Then lowers cells until each solves the LSM
   * equation over its four neighbours, and returns how many times it lowered one.
   */
  relax(validBelow: number): number;
}
