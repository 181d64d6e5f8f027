import { parseYaml } from "../../src/files/yaml.js";
import { missionSchema } from "../../src/mission/schema.js";

export const parseMission = (text: string) => parseYaml(text, "mission.yaml").check(missionSchema);

/** In cells of 0.1 m. */
export const AISLE_DOOR = { x: 40, y: 2, width: 1, height: 16 };

/** A hall of 12 × 4 m. A wall at x = 4 has a door at y = 1, and a long way round at the top. */
export function hall() {
  const [width, height] = [120, 40];
  const data = Array(width * height).fill(0);
  for (let row = 0; row < 31; row++) if (row < 2 || row >= 18) data[row * width + 40] = 100;
  const origin = { position: { x: 0, y: 0, z: 0 }, orientation: { x: 0, y: 0, z: 0, w: 1 } };
  return { header: { frame_id: "map" }, info: { resolution: 0.1, width, height, origin }, data };
}

export const fill = (box, value: number) => ({
  header: { frame_id: "map" },
  ...box,
  data: Array(box.width * box.height).fill(value),
});

/** West is 3 m from the dock through the door, and over 6 m round. East is 4 m away. */
export const DELIVERY = `
places:
  dock: { x: 6, y: 1 }
  west: { x: 3, y: 1 }
  east: { x: 10, y: 1, yaw: 1.57 }
  charger: { x: 6, y: 2.5 }
start: { at: dock, facts: [!carrying, !delivered, battery=100] }
goal: [delivered]
drain: { battery: 2 }
actions:
  - { name: pick, at: [west, east], requires: [!carrying], effects: [carrying], cost: 2 }
  - { name: drop, at: dock, requires: [carrying], effects: [!carrying, delivered] }
  - { name: charge, at: charger, requires: [!carrying], effects: [battery=100] }
`;
