/** The fields of a PointCloud2 of [x, y, z] points. */
export function cloudOf(points: number[][]) {
  const data = new Uint8Array(Float32Array.from(points.flat()).buffer);
  const fields = ["x", "y", "z"].map((name, index) => ({ name, offset: 4 * index, datatype: 7, count: 1 }));
  return { width: points.length, height: 1, fields, is_bigendian: false, point_step: 12, row_step: data.length, data };
}
