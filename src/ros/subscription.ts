import { crc32 } from "node:zlib";
import type { Delivery, OnMessage, Topic } from "../node/bus.js";
import { typeParts } from "./addon.js";
import type { Rcl } from "./executor.js";
import { deliveryOf, qosOf } from "./qos.js";
import { repeat } from "./timer.js";

export const GRAPH_PERIOD_MS = 300;

function subscribeWithOneProfile({ addon, node, executor }: Rcl, topic: Topic, onMessage: OnMessage): () => void {
  const options = { qos: qosOf(topic.delivery, topic.depth) };
  const handle = addon.createSubscription(node, ...typeParts(topic.type), topic.name, options);
  let isOpen = true;
  const take = (): void => {
    let cdr = addon.rclTakeRaw(handle);
    for (let taken = 1; cdr !== undefined && isOpen; taken++) {
      // One queue's worth at most, so that a flood here cannot starve the other topics.
      const next = taken < topic.depth ? addon.rclTakeRaw(handle) : undefined;
      executor.guard(() => onMessage(cdr as Uint8Array, next !== undefined));
      cdr = next;
    }
  };
  const stop = topic.isBatched ? executor.poll(handle, take) : executor.watch("_subscriptions", handle, take);
  return () => {
    isOpen = false;
    stop();
  };
}

/** What a subscription does not hear: it connects only to publishers that offer as much as it asks. */
const WEAKER_THAN: Readonly<Record<Delivery, readonly Delivery[]>> = {
  latched: ["sensor", "reliable"],
  reliable: ["sensor"],
  sensor: [],
};

/**
 * No one profile suits every publisher, so a second subscription is kept while the graph shows one that the first cannot
 * hear. For a latched topic it also stands by while there is none, lest a map that is sent only once be missed.
 * Returns a function that unsubscribes.
 */
export function subscribe(rcl: Rcl, topic: Topic, onMessage: OnMessage, warn: (text: string) => void): () => void {
  const weaker = WEAKER_THAN[topic.delivery];
  if (weaker.length === 0) return subscribeWithOneProfile(rcl, topic, onMessage);
  const resolvedName = rcl.addon.resolveName(rcl.node, topic.name, false, false);
  let second: { delivery: Delivery; stop(): void } | undefined;
  let last: { delivery: Delivery; checksum: number } | undefined;

  const offered = (): Delivery[] =>
    rcl.addon.getPublishersInfoByTopic(rcl.node, resolvedName, false).map((each) => deliveryOf(each.qos_profile));

  function receive(delivery: Delivery, cdr: Uint8Array, hasMore?: boolean): void {
    const offers = second ? offered() : [];
    const firstHearsSome = offers.some((offer) => !weaker.includes(offer));
    const firstMissesSome = offers.some((offer) => weaker.includes(offer));
    if (delivery !== topic.delivery && firstHearsSome && !firstMissesSome) return;
    // With publishers of both kinds, both subscriptions hear the stronger ones.
    const checksum = firstHearsSome && firstMissesSome ? crc32(cdr) : undefined;
    const isCopy = last !== undefined && last.checksum === checksum && last.delivery !== delivery;
    last = isCopy || checksum === undefined ? undefined : { delivery, checksum };
    if (!isCopy) onMessage(cdr, hasMore);
  }

  const open = (delivery: Delivery): (() => void) =>
    subscribeWithOneProfile(rcl, { ...topic, delivery }, (cdr, hasMore) => receive(delivery, cdr, hasMore));

  function followPublishers(): void {
    const offers = offered();
    const standby = offers.length === 0 && topic.delivery === "latched" ? "reliable" : undefined;
    const delivery = weaker.find((each) => offers.includes(each)) ?? standby;
    if (delivery === second?.delivery) return;
    second?.stop();
    second = delivery && { delivery, stop: open(delivery) };
    // Where only the newest message counts, the next makes up for a lost one.
    if (delivery === "sensor" && topic.depth > 1) {
      warn(`${resolvedName} has a best-effort publisher, whose messages can be lost unnoticed. Make it reliable.`);
    }
  }

  const stopFirst = open(topic.delivery);
  followPublishers();
  const stopFollowing = repeat(GRAPH_PERIOD_MS, followPublishers);
  return () => {
    stopFollowing();
    second?.stop();
    stopFirst();
  };
}
