import { INSCRIBED_COST, LETHAL_COST, UNKNOWN_COST } from "../../costmap/costs.js";
import type { Point } from "../../geometry/types.js";
import type { Detail } from "../protocol.js";
import { isMapWall, isSettled, NO_COST } from "../scene.js";
import { byId, setRows } from "./dom.js";
import { formatMetres } from "./numbers.js";
import type { Picture } from "./picture.js";

const GAP_PIXELS = 18;

function describeCost(cost: number, isWall: boolean): string {
  if (cost === UNKNOWN_COST) return "unknown";
  if (cost === LETHAL_COST) return isWall ? "wall on the map" : "obstacle or keepout zone";
  if (cost === INSCRIBED_COST) return "too near an obstacle";
  return cost === 0 ? "free" : "passable";
}

function valuesAt({ geometry, layout, scene, field }: Picture, point: Point): Detail[] {
  const rows: Detail[] = [["Position", `${point.x.toFixed(2)}, ${point.y.toFixed(2)} m`]];
  const grid = geometry.toGrid(point);
  const { columns, strideCells } = layout.cells;
  const cell = Math.floor(grid.y / strideCells) * columns + Math.floor(grid.x / strideCells);
  const cost = scene.costs[cell];
  rows.push(["Cell", `${Math.floor(grid.x)}, ${Math.floor(grid.y)}`]);
  rows.push(["Costmap", `${cost} · ${describeCost(cost, isMapWall(scene.map[cell], layout))}`]);
  const sample = field.sampleAt(grid);
  const code = field.codeAt(...sample);
  if (code === NO_COST || cost === INSCRIBED_COST || cost === LETHAL_COST) return rows;
  rows.push(["Cost to goal", isSettled(code) ? formatMetres(field.metresAt(...sample)) : "not settled"]);
  const angle = field.downhill(...sample);
  if (angle === undefined) return rows;
  const degrees = Math.round(((angle + geometry.origin.yaw) * 180) / Math.PI);
  return [...rows, ["Way to goal", `${((degrees % 360) + 360) % 360}°`]];
}

/** Shows the values at a point beside its pixel, or nothing where it is off the grid. */
export function showProbe(picture: Picture | undefined, under: { pixel: Point; point: Point } | undefined): void {
  const probe = byId("probe");
  probe.hidden = !picture || !under || picture.geometry.cellAt(under.point) < 0;
  if (probe.hidden || !picture || !under) return;
  setRows("probe", valuesAt(picture, under.point));
  const stage = byId("map");
  const place = (at: number, size: number, room: number) =>
    `${Math.max(0, at + GAP_PIXELS + size < room ? at + GAP_PIXELS : at - GAP_PIXELS - size)}px`;
  probe.style.left = place(under.pixel.x, probe.offsetWidth, stage.clientWidth);
  probe.style.top = place(under.pixel.y, probe.offsetHeight, stage.clientHeight);
}
