/** The fields of a PointCloud2 of [x, y, z] points, or of all their coordinates in a row. */
export function cloudOf(points: number[][] | Float32Array) {
  const data = new Uint8Array((Array.isArray(points) ? Float32Array.from(points.flat()) : points).buffer);
  const fields = ["x", "y", "z"].map((name, index) => ({ name, offset: 4 * index, datatype: 7, count: 1 }));
  return {
    width: data.length / 12,
    height: 1,
    fields,
    is_bigendian: false,
    point_step: 12,
    row_step: data.length,
    data,
  };
}
