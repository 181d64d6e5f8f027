import { InputError } from "../common/input-error.js";
import { frameName } from "../messages/convert.js";
import type { TransformStamped } from "../messages/types.js";
import type { RecordedTopic } from "../recordings/types.js";
import type { Robot } from "./choose-robot.js";
import { stampedTransform } from "./frame-tree.js";
import type { FixedTransform, ReplayOptions } from "./options.js";
import type { Survey } from "./survey.js";

/** With `--start` the node plans from this frame, while the recorded robot goes on placing its scans. */
const START_FRAME = "wayfront_start";

/** The transforms that put a robot and its lasers in the global frame. */
export interface Placement {
  readonly robot: Robot;
  /** The frame that paths start from. */
  readonly planningFrame: string;
  readonly poseTopic?: RecordedTopic;
  readonly fixed: readonly TransformStamped[];
  readonly cutLinks: ReadonlySet<string>;
  /** Those nearest the robot's base first. */
  readonly neededLinks: readonly string[];
}

/** Adds the user's transforms to the survey's tree, has the robot chosen, and joins it up. */
export function placeRobot(survey: Survey, { transforms = [], start }: ReplayOptions, choose: () => Robot): Placement {
  const { tree } = survey;
  const fixed: TransformStamped[] = [];
  const cutLinks = new Set<string>();
  const cut = (child: string): void => {
    cutLinks.add(child);
    tree.cut(child);
  };
  const fix = (transform: FixedTransform): void => {
    const [parent, child] = [frameName(transform.parent), frameName(transform.child)];
    if (tree.ancestry(parent).includes(child)) {
      throw new InputError(
        `A transform from ${parent} to ${child} makes a loop: ${parent} already hangs from ${child}. Swap the two frames.`,
      );
    }
    const stamped = stampedTransform({ ...transform, parent, child });
    cut(child);
    tree.add(stamped, true);
    fixed.push(stamped);
  };
  transforms.forEach(fix);

  const robot = choose();
  const { baseFrame, globalFrame, pose } = robot;
  const body = tree.bodyOf(baseFrame);
  const root = tree.rootOf(baseFrame);
  const topic = pose === "tf" ? undefined : pose;
  const poseFrame = survey.frameOf(topic) || globalFrame;
  // The node prefers TF, so a pose topic takes over only once TF no longer places the robot.
  if (topic && tree.areJoined(globalFrame, baseFrame)) cut(body);
  if (start) fix({ parent: globalFrame, child: START_FRAME, ...start });
  if (start && !pose && root === body && body !== globalFrame) fix({ parent: globalFrame, child: body, ...start });

  const neededLinks = tree.movingLinks(topic ? poseFrame : baseFrame, globalFrame);
  for (const laser of [...robot.scans, ...robot.clouds].map((scan) => survey.frameOf(scan))) {
    neededLinks.push(...tree.movingLinks(laser, tree.areJoined(laser, baseFrame) ? baseFrame : globalFrame));
  }
  const planningFrame = start ? START_FRAME : baseFrame;
  return { robot, planningFrame, poseTopic: start ? undefined : topic, fixed, cutLinks, neededLinks };
}
