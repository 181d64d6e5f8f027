import { InputError } from "../../../common/input-error.js";
import { inflationKernel } from "../../../costmap/inflation-kernel.js";
import { placeFootprint } from "../../../geometry/polygon.js";
import { FOOTPRINT_ADVICE, padShape } from "../../../parameters/footprint.js";
import { installedCodec } from "../../interfaces.js";
import type { Context } from "../context.js";
import { costmapOptionsOf } from "../settings/read-settings.js";
import { checkedOutline } from "../settings/robot-shape.js";

const POLYGON = "geometry_msgs/msg/Polygon";
const POLYGON_STAMPED = "geometry_msgs/msg/PolygonStamped";
const PUBLISH_SECONDS = 0.2;

/** Takes a new footprint while running, and publishes the one in use where the robot stands. */
export function followFootprint(context: Context): void {
  const type = context.settings.hasStampedFootprint ? POLYGON_STAMPED : POLYGON;
  const codec = installedCodec<{ points?: unknown; polygon?: { points: unknown } }>(type);
  context.subscribe({ name: "global_costmap/footprint", type, delivery: "sensor", depth: 1 }, (cdr) => {
    const message = codec.decode(cdr);
    const outline = checkedOutline((message.polygon ?? message).points);
    if (!outline) throw new InputError(`It is not an outline. ${FOOTPRINT_ADVICE}`);
    const settings = { ...context.settings, shape: padShape(outline, context.settings.footprintPaddingMetres) };
    if (JSON.stringify(settings.shape) === JSON.stringify(context.settings.shape)) return;
    // Throws for a robot too large for the map's cells.
    if (context.costs.geometry) inflationKernel(costmapOptionsOf(settings), context.costs.geometry);
    context.settings = settings;
    context.emit("input", { kind: "settings", settings });
  });

  const name = "global_costmap/published_footprint";
  const publisher = context.advertise({ name, type: POLYGON_STAMPED, delivery: "latched", depth: 1 });
  context.whileActive(PUBLISH_SECONDS, () => {
    const robot = context.locateRobot();
    if (typeof robot === "string" || !publisher.hasSubscribers()) return;
    const points = placeFootprint(context.settings.shape.outline, robot);
    publisher.publish(installedCodec(POLYGON_STAMPED).encode({ header: context.header(), polygon: { points } }));
  });
}
