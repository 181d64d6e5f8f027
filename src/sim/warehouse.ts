import { LETHAL_OCCUPANCY } from "../costmap/costs.js";
import { GridGeometry } from "../geometry/grid.js";
import type { Box, Scenario, Walk } from "./scenario.js";
import { cellsInBox } from "./shapes.js";

const box = (x: number, y: number, width: number, height: number): Box => ({
  low: { x, y },
  high: { x: x + width, y: y + height },
});

const walk = (fromX: number, fromY: number, toX: number, toY: number, metresPerSecond: number): Walk => ({
  from: { x: fromX, y: fromY },
  to: { x: toX, y: toY },
  metresPerSecond,
});

const OUTER_WALLS = [box(0, 0, 30, 0.2), box(0, 19.8, 30, 0.2), box(0, 0, 0.2, 20), box(29.8, 0, 0.2, 20)];
/** Between the west and east halls, with the door in the middle and an opening in the north. */
const PARTITION = [box(19.9, 0, 0.2, 9.3), box(19.9, 11.2, 0.2, 5.8), box(19.9, 19, 0.2, 1)];
const DOOR = box(19.9, 9.3, 0.2, 1.9);
const RACKS = [
  ...[5, 8.2, 11.4, 14.6].flatMap((y) => [box(5, y, 5.6, 1), box(12.8, y, 4.8, 1)]),
  ...[24.4, 27.2].map((x) => box(x, 8, 0.9, 6)),
  box(22.4, 5, 3.6, 0.9),
];
const FURNITURE = [box(0.2, 16.2, 0.8, 1.6), box(25.6, 18.2, 3, 0.9), box(14, 0.2, 4, 1.1), box(6, 0.2, 0.9, 0.9)];
const PILLARS = [box(2.3, 9.8, 0.4, 0.4), box(11.5, 18, 0.4, 0.4), box(22.6, 15.4, 0.4, 0.4), box(22.6, 2, 0.4, 0.4)];
const GONE_PALLETS = [box(9.2, 0.9, 1.4, 0.9), box(2, 13, 1.4, 0.9)];
const UNMAPPED_PALLETS = [box(7, 3.7, 0.8, 1.2), box(15, 6.9, 1.2, 0.8), box(21.4, 12.4, 1.2, 0.8)];
/** Too narrow to turn in, and the goal in it faces out. */
const BAY = { walls: [box(26.6, 0.2, 0.2, 2), box(28.2, 0.2, 0.2, 2)], goal: { x: 27.5, y: 0.8, yaw: Math.PI / 2 } };

/** Two halls, 30 by 20 metres in all. The short way between them shuts as the robot nears it. */
export function warehouseScenario({ endsInBay = false } = {}): Scenario {
  const geometry = new GridGeometry({ width: 600, height: 400, metresPerCell: 0.05, origin: { x: 0, y: 0, yaw: 0 } });
  const map = new Int8Array(geometry.cellCount);
  for (const solid of [
    OUTER_WALLS,
    PARTITION,
    RACKS,
    FURNITURE,
    PILLARS,
    GONE_PALLETS,
    endsInBay ? BAY.walls : [],
  ].flat()) {
    for (const cell of cellsInBox(geometry, solid)) map[cell] = LETHAL_OCCUPANCY;
  }
  return {
    geometry,
    map,
    unmapped: UNMAPPED_PALLETS,
    gone: GONE_PALLETS,
    walks: [
      walk(11.7, 2.2, 11.7, 13, 0.55),
      walk(18.8, 16.4, 13, 16.4, 0.5),
      walk(21, 7.2, 28.6, 7.2, 0.6),
      walk(3.6, 7.1, 10, 7.1, 0.45),
      walk(23.6, 17.2, 23.6, 13, 0.4),
    ],
    door: { box: DOOR, triggerMetres: 2.6 },
    start: { x: 2.5, y: 3, yaw: 0 },
    goal: endsInBay ? BAY.goal : { x: 27.5, y: 3 },
  };
}
