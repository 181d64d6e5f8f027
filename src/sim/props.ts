import type { Point } from "../geometry/types.js";
import type { Prop } from "../viewer/scene.js";
import { PERSON_RADIUS_METRES } from "./person.js";
import { middleOf, type Scenario } from "./scenario.js";
import type { World } from "./world.js";

const label = (at: Point, text: string): Prop => ({ kind: "label", at, text });

/** Where the world differs from its map, for the page to draw. */
export function propsOf({ unmapped, gone, door, mission }: Scenario, world: World): Prop[] {
  const props: Prop[] = [];
  for (const box of unmapped) if (world.isSolidAt(middleOf(box))) props.push({ kind: "box", ...box });
  for (const at of gone.map(middleOf)) if (world.map[world.geometry.cellAt(at)]) props.push(label(at, "gone"));
  for (const { position } of world.people)
    props.push({ kind: "person", at: position, radiusMetres: PERSON_RADIUS_METRES });
  for (const { x, y, name } of mission?.places ?? []) props.push(label({ x, y: y - 0.7 }, name));
  if (!door) return props;
  const { x, y } = middleOf(door.box);
  return [
    ...props,
    { kind: "box", ...door.box },
    label({ x: x + 1.7, y: y + 0.4 }, world.isSolidAt({ x, y }) ? "door, shut" : "door, open"),
  ];
}
