/** Solves one tile at a time, in buffers of its own that the caller fills and reads back. */
export interface TileKernel {
  readonly values: Float64Array;
  readonly metas: Uint8Array;
  /** By meta. */
  readonly weights: Float64Array;
  /**
   * Forgets the values from `validBelow` up, then lowers cells until each solves the LSM equation over its four
   * neighbours, and returns how many times it lowered one. The halo is only read.
   * `corner` is where the wave probably comes from: bit 0 is set for the right, and bit 1 for the top.
   */
  relax(validBelow: number, corner: number): number;
}
