import { InputError } from "../common/input-error.js";
import { SCAN } from "../messages/types.js";
import type { Extent } from "../parameters/settings.js";
import type { RecordedTopic } from "../recordings/types.js";
import type { FixedTransform, ReplayOptions } from "./options.js";
import type { Placement } from "./place-robot.js";
import type { Survey } from "./survey.js";
import type { Kind } from "./topic-kinds.js";

export type Need = "map" | "pose" | "goal" | "transform";

interface Missing {
  readonly need: Need;
  /** A sentence that names the option that supplies it. */
  readonly text: string;
  /** If it is a link between two parts of the robot, which cannot be far apart. */
  readonly mount?: FixedTransform;
}

/** A recording lacks what a replay needs. */
export class MissingInputs extends InputError {
  readonly missing: readonly Missing[];

  constructor(name: string, missing: readonly Missing[]) {
    super([`Cannot replay ${name}.`, ...missing.map(({ text }) => text)].join(" "));
    this.missing = missing;
  }
}

interface Found {
  readonly survey: Survey;
  readonly placed: Placement;
  readonly options: ReplayOptions;
  /** Each with its kind of topic. */
  readonly grids: readonly (readonly [Kind, RecordedTopic | undefined])[];
  readonly extent: Extent;
  readonly hasMap: boolean;
  readonly hasGoal: boolean;
}

/** All that is missing at once, so that one more attempt is enough. */
export function missingInputs({ survey, placed, options, grids, extent, hasMap, hasGoal }: Found): Missing[] {
  const { tree } = survey;
  const { baseFrame, globalFrame, pose, adriftIn, apartFrom } = placed.robot;
  const scans = [...placed.robot.scans, ...placed.robot.clouds];
  const missing: Missing[] = [];
  const lack = (need: Need, text: string, mount?: FixedTransform) => missing.push({ need, text, mount });

  if (!hasMap && extent.kind === "map" && extent.isRequired) {
    lack("map", "It has no map, and the parameters ask for one: pass --map FILE.yaml.");
  } else if (!hasMap && extent.kind === "map" && scans.length === 0) {
    lack("map", "It has no map and no laser scans to plan on: pass --map FILE.yaml.");
  }
  const isAdrift = (adriftIn ?? apartFrom) !== undefined;
  if (adriftIn !== undefined && (scans.length > 0 || !options.start)) {
    const remedy = `--transform ${globalFrame},${adriftIn},X,Y,YAW with where ${adriftIn} lies in ${globalFrame}`;
    lack("transform", `No transform links ${globalFrame} to ${adriftIn}, in which the robot moves: pass ${remedy}.`);
  } else if (apartFrom !== undefined && !options.start) {
    const remedy = `--transform ${apartFrom},${tree.rootOf(baseFrame)},X,Y,YAW, or -p robot_base_frame=${apartFrom}`;
    lack(
      "transform",
      `The recording places ${apartFrom}, but no transform links that to ${baseFrame}: pass ${remedy}.`,
    );
  } else if (!pose && !options.start) {
    lack("pose", `It has no pose of the robot in ${globalFrame}, on TF or on a topic: pass --start X,Y.`);
  }

  const lackLink = (topic: RecordedTopic, anchor: string, kind: string): void => {
    const frame = survey.frameOf(topic);
    const link = frame === "" ? "" : `--transform ${anchor},${tree.rootOf(frame)},X,Y,YAW, or `;
    lack(
      "transform",
      `No transform links the frame "${frame}" of ${topic.name} to ${anchor}: pass ${link}--${kind}-topic none.`,
      frame !== "" && anchor === baseFrame ? { parent: anchor, child: tree.rootOf(frame) } : undefined,
    );
  };
  for (const scan of scans.filter(({ name }) => survey.topics.has(name))) {
    const laser = survey.frameOf(scan);
    const kind = scan.type === SCAN ? "scan" : "cloud";
    if (tree.areJoined(laser, globalFrame)) continue;
    if (!tree.areJoined(laser, baseFrame)) lackLink(scan, baseFrame, kind);
    else if (options.start && pose && pose !== "tf") {
      lack(
        "transform",
        `--start takes the place of ${pose.name}, which ${scan.name} needs: leave it out, or pass --${kind}-topic none.`,
      );
    }
  }
  for (const [kind, topic] of grids) {
    if (topic && !tree.areJoined(survey.frameOf(topic) || globalFrame, globalFrame)) lackLink(topic, globalFrame, kind);
  }

  // Once the robot is placed, it will have an end.
  if (!hasGoal && !(options.goal === "end" && isAdrift && !options.start)) {
    const end = pose || isAdrift ? ", or --goal end for where the robot finished" : "";
    lack(
      "goal",
      options.goal === "end"
        ? "It does not show where the robot finished: pass --goal X,Y."
        : `It has no goal: pass --goal X,Y${end}.`,
    );
  }
  return missing;
}
