import { builtInCodec } from "../messages/codec.js";
import { FILTER_INFO, GRID } from "../messages/types.js";
import { INPUTS } from "../node/names.js";
import type { FilterInfo } from "../node/nav2/filters.js";
import type { MaskSettings } from "../parameters/settings.js";
import type { RecordedTopic, Recording } from "../recordings/types.js";
import type { Candidates } from "./topic-kinds.js";
import { heardAs } from "./topic-kinds.js";

/** The keepout masks as the node is to hear them, each with the recorded topic that feeds it, if any. */
export interface WiredMask {
  readonly settings: MaskSettings & { readonly topic: string };
  readonly recorded: RecordedTopic | undefined;
}

/** A mask hears its own topic, as it would live. The first falls back on the recording's likeliest. */
export async function wireMasks(
  masks: readonly MaskSettings[],
  recording: Recording,
  candidates: Candidates,
  { namespace, warnings }: { namespace: string; warnings: string[] },
): Promise<WiredMask[]> {
  const wired: WiredMask[] = [];
  for (const mask of masks.filter(({ speedLimitTopic, isEnabled }) => isEnabled && !speedLimitTopic)) {
    const announced =
      mask.infoTopic &&
      (await maskTopicIn(heardAs(mask.infoTopic, FILTER_INFO, recording.topics, namespace), recording));
    const topic = mask.topic ?? (announced || mask.name);
    const own = candidates.areGiven ? undefined : heardAs(topic, GRID, recording.topics, namespace);
    const recorded = own ?? (wired.length === 0 ? candidates.topics.at(0) : undefined);
    const isUsual = mask.topic === INPUTS.keepoutMask.name;
    if (!recorded && !isUsual && !candidates.areGiven) {
      warnings.push(
        `${mask.name} has no zones, because the recording lacks its mask. If it has one, pass --keepout-topic.`,
      );
    }
    // Nav2 waits for a mask that has been announced.
    const isRequired = mask.isRequired || (Boolean(announced) && recorded !== undefined);
    wired.push({ settings: { name: mask.name, isEnabled: true, isRequired, topic }, recorded });
  }
  const unused = candidates.topics.filter((topic) => !wired.some(({ recorded }) => recorded === topic));
  if (unused.length > 0) {
    const names = unused.map(({ name }) => name).join(", ");
    warnings.push(
      `The zones on ${names} are not used. List the topic in keepout_mask_topics, or with --nav2 add a KeepoutFilter.`,
    );
  }
  return wired;
}

async function maskTopicIn(info: RecordedTopic | undefined, recording: Recording): Promise<string | undefined> {
  if (!info) return undefined;
  for await (const { cdr } of recording.messages({ topics: [info.name] })) {
    try {
      return builtInCodec<FilterInfo>(FILTER_INFO).decode(cdr).filter_mask_topic;
    } catch {
      // A later one may be whole.
    }
  }
  return undefined;
}
