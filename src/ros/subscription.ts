import { crc32 } from "node:zlib";
import type { Delivery, Topic } from "../node/bus.js";
import { typeParts } from "./addon.js";
import { deliveryOf, qosOf } from "./qos.js";
import type { Rcl } from "./rcl.js";

type OnMessage = (cdr: Uint8Array) => void;

const GRAPH_PERIOD_MS = 250;

function subscribeWithOneProfile({ addon, node, executor }: Rcl, topic: Topic, onMessage: OnMessage): () => void {
  const options = { qos: qosOf(topic.delivery, topic.depth) };
  const handle = addon.createSubscription(node, ...typeParts(topic.type), topic.name, options);
  let isOpen = true;
  const stop = executor.watch("_subscriptions", handle, () => {
    // One queue's worth at most, so that a flood here cannot starve the other topics.
    for (let taken = 0; taken < topic.depth && isOpen; taken++) {
      const cdr = addon.rclTakeRaw(handle);
      if (cdr === undefined) return;
      onMessage(cdr);
    }
  });
  return () => {
    isOpen = false;
    stop();
  };
}

/**
 * No one profile hears both a latched publisher's stored message and a volatile publisher. So a second subscription
 * stands by, until all publishers prove to be latched and it would only fetch each large map twice.
 */
function subscribeLatched(rcl: Rcl, topic: Topic, onMessage: OnMessage): () => void {
  const resolvedName = rcl.addon.resolveName(rcl.node, topic.name, false, false);
  let second: { delivery: Delivery; stop(): void } | undefined;
  let last: { delivery: Delivery; checksum: number } | undefined;

  const offered = (): Delivery[] =>
    rcl.addon.getPublishersInfoByTopic(rcl.node, resolvedName, false).map((each) => deliveryOf(each.qos_profile));
  const allAreLatched = (offers: Delivery[]): boolean =>
    offers.length > 0 && offers.every((offer) => offer === "latched");

  function receive(delivery: Delivery, cdr: Uint8Array): void {
    const offers = second ? offered() : [];
    if (delivery !== "latched" && allAreLatched(offers)) return;
    // With publishers of both kinds, both subscriptions hear the latched ones.
    const checksum = offers.includes("latched") && !allAreLatched(offers) ? crc32(cdr) : undefined;
    const isCopy = last !== undefined && last.checksum === checksum && last.delivery !== delivery;
    last = isCopy || checksum === undefined ? undefined : { delivery, checksum };
    if (!isCopy) onMessage(cdr);
  }

  const open = (delivery: Delivery): (() => void) =>
    subscribeWithOneProfile(rcl, { ...topic, delivery }, (cdr) => receive(delivery, cdr));

  function followPublishers(): void {
    const offers = offered();
    const delivery = allAreLatched(offers) ? undefined : offers.includes("sensor") ? "sensor" : "reliable";
    if (delivery === second?.delivery) return;
    second?.stop();
    second = delivery && { delivery, stop: open(delivery) };
  }

  const stopFirst = open("latched");
  followPublishers();
  const timer = setInterval(followPublishers, GRAPH_PERIOD_MS);
  return () => {
    clearInterval(timer);
    second?.stop();
    stopFirst();
  };
}

/** Returns a function that unsubscribes. */
export function subscribe(rcl: Rcl, topic: Topic, onMessage: OnMessage): () => void {
  return (topic.delivery === "latched" ? subscribeLatched : subscribeWithOneProfile)(rcl, topic, onMessage);
}
