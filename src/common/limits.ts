/** Input past one of these limits is refused before anything large is allocated. */
export const LIMITS = {
  gridCells: 200_000_000,
  /** Of one image, chunk or message once decompressed. */
  decompressedBytes: 2 ** 30,
  textFileBytes: 64 * 2 ** 20,
  nestingDepth: 64,
  yamlAliases: 1000,
  scanBeams: 100_000,
  cloudPoints: 10_000_000,
  /** Of the marks that sensors have left in one costmap. */
  markBytes: 2 ** 30,
  waypoints: 10_000,
} as const;
