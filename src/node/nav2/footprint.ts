import { InputError } from "../../common/input-error.js";
import { placeFootprint } from "../../geometry/polygon.js";
import { encode } from "../../messages/codec.js";
import { FOOTPRINT_ADVICE, padShape, parseFootprint } from "../../parameters/footprint.js";
import { withShape } from "../../parameters/settings.js";
import type { ServerContext } from "./context.js";

const POLYGON = "geometry_msgs/msg/Polygon";
const POLYGON_STAMPED = "geometry_msgs/msg/PolygonStamped";
const PUBLISH_SECONDS = 0.2;

/** Takes a new footprint while running, and publishes the one in use where the robot stands. */
export function followFootprint(context: ServerContext): void {
  const { handle, core } = context;
  const type = context.settings.hasStampedFootprint ? POLYGON_STAMPED : POLYGON;
  const codec = handle.bus.codecOf<{ points?: unknown; polygon?: { points: unknown } }>(type);
  handle.subscribe({ name: "global_costmap/footprint", type, delivery: "sensor", depth: 1 }, (cdr) => {
    const message = codec.decode(cdr);
    const corners = parseFootprint((message.polygon ?? message).points);
    if (!corners?.length) throw new InputError(`It is not an outline. ${FOOTPRINT_ADVICE}`);
    const before = context.settings;
    const settings = withShape(before, padShape(corners, before.footprintPaddingMetres), before.customInscribedMetres);
    if (JSON.stringify(settings.shape) === JSON.stringify(before.shape)) return;
    core.inputs.check(settings);
    context.settings = settings;
    core.configure(settings);
  });

  const name = "global_costmap/published_footprint";
  const publisher = handle.advertise({ name, type: POLYGON_STAMPED, delivery: "latched", depth: 1 });
  context.whileActive(PUBLISH_SECONDS, () => {
    const robot = publisher.hasSubscribers() && context.robot;
    if (!robot) return;
    const polygon = { points: placeFootprint(context.settings.shape.outline, robot) };
    publisher.publish(encode(POLYGON_STAMPED, { header: context.frames.header(), polygon }));
  });
}
