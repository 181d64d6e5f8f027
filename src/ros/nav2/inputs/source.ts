import { InputError } from "../../../common/input-error.js";
import { checkCloud, checkScan } from "../../../costmap/observation.js";
import { decode } from "../../../messages/codec.js";
import { frameName, secondsOf } from "../../../messages/convert.js";
import { CLOUD, SCAN } from "../../../messages/types.js";
import { TransformQueue } from "../../../node/tf/transform-queue.js";
import type { Context } from "../context.js";
import type { EngineInput, Reading } from "../planning/protocol.js";
import type { SourceSettings } from "../settings/types.js";

// Clouds are large, and only the newest matter.
const CLOUD_DEPTH = 2;
const SCAN_DEPTH = 50;

interface Stamped {
  readonly frame: string;
  readonly stampSeconds: number;
  readonly reading: Reading;
}

function readMessage(cdr: Uint8Array, isCloud: boolean): Stamped {
  const message = isCloud ? decode(CLOUD, cdr) : decode(SCAN, cdr);
  const frame = frameName(message.header.frame_id);
  if (frame === "") throw new InputError("Its frame_id is empty. Name the sensor's frame.");
  if ("ranges" in message) checkScan(message);
  else checkCloud(message);
  const reading = "ranges" in message ? { scan: message } : { cloud: message };
  return { frame, stampSeconds: secondsOf(message.header.stamp), reading };
}

/** Feeds one observation source to the obstacle layer, holding each reading until TF has its stamp. */
export function followSource(context: Context, source: SourceSettings): void {
  const { listener } = context.frames;
  let newest: EngineInput | undefined;
  let heardSeconds = -Infinity;

  const queue = new TransformQueue<Stamped>({
    tryToPlace({ frame, stampSeconds, reading }, waitedSeconds) {
      const { globalFrame, transformToleranceSeconds: tolerance } = context.settings;
      const gapSeconds = waitedSeconds >= tolerance ? tolerance : 0;
      const locate = (child: string) => listener.buffer.lookup(globalFrame, child, stampSeconds, gapSeconds);
      const found = locate(frame);
      if ("problem" in found) return found.problem;
      const sensor = source.sensorFrame ? locate(frameName(source.sensorFrame)) : found;
      if ("problem" in sensor) return sensor.problem;
      const robot = context.locateRobot();
      newest = {
        kind: "reading",
        source: source.name,
        reading,
        toMap: found.transform,
        options: { ...source.options, origin: sensor.transform.translation },
        robot: typeof robot === "string" ? undefined : robot,
      };
      heardSeconds = listener.nowSeconds();
      context.emit("input", newest);
      return undefined;
    },
    onDrop: (_, problem) => context.intake.ignore(source.topic, `It cannot be placed: ${problem}.`),
  });

  const [type, depth] = source.isCloud ? [CLOUD, CLOUD_DEPTH] : [SCAN, SCAN_DEPTH];
  context.subscribe({ name: source.topic, type, delivery: "sensor", depth }, (cdr) =>
    queue.push(readMessage(cdr, source.isCloud), listener.nowSeconds()),
  );
  listener.on("update", () => queue.retry(listener.nowSeconds()));
  listener.on("jump", () => {
    queue.clear();
    heardSeconds = -Infinity;
  });
  context.on("restart", () => newest && context.emit("input", newest));
  context.checks.push(() =>
    source.maxSilenceSeconds > 0 && listener.nowSeconds() - heardSeconds > source.maxSilenceSeconds
      ? `${source.name} has had nothing usable on ${context.node.resolve(source.topic)} within its expected_update_rate`
      : undefined,
  );
}
