// Runs in the planner's thread, between plans, and only while someone is watching.
import { BroadcastChannel } from "node:worker_threads";
import type { PlanEvent, PlanObserver } from "../node/engine/observer.js";
import { FrameEncoder } from "./frame-encoder.js";
import type { ObserverMessage, ServerMessage } from "./live-messages.js";
import type { Steps } from "./steps.js";
import { SceneTap } from "./tap.js";

const FIELD_SAMPLES = 160_000;
const MIN_FRAME_MS = 100;
/** After each frame the observer rests this many times as long as it worked, which bounds its share of the thread. */
const REST_FACTOR = 10;
/** How long each frame may spend finishing the field beyond the robot. */
const SETTLE_MS = 5;
/** Lets a path reach its subscribers before a frame competes for a core. */
const HEAD_START_MS = 5;
/** Done even when input is waiting, so that a planner that is never idle can still be watched. */
const MIN_SLICE_MS = 0.1;

class LiveObserver implements PlanObserver {
  readonly #channel: BroadcastChannel;
  readonly #isInputWaiting: () => boolean;
  readonly #tap = new SceneTap({ maxFieldSamples: FIELD_SAMPLES });
  readonly #encoder = new FrameEncoder();
  #isWatched = false;
  #isStale = false;
  #nextFrameMs = 0;
  #isBusy = false;
  #failure: unknown;

  constructor(channelName: string, isInputWaiting: () => boolean) {
    this.#isInputWaiting = isInputWaiting;
    this.#channel = new BroadcastChannel(channelName);
    this.#channel.onmessage = (event) => {
      this.#isWatched = (event as { data: ServerMessage }).data;
      this.#schedule();
    };
    this.#channel.unref();
    this.#post("started");
  }

  onPlan(event: PlanEvent): void {
    if (this.#failure) throw this.#failure;
    const repair = this.#tap.note(event);
    if (repair) this.#tap.scene.addRepairs([repair]);
    this.#isStale = true;
    this.#schedule();
  }

  #schedule(): void {
    if (!this.#isWatched || !this.#isStale || this.#isBusy) return;
    this.#isBusy = true;
    const delayMs = Math.max(HEAD_START_MS, this.#nextFrameMs - performance.now());
    this.#advanceLater(this.#takeFrame(), 0, delayMs);
  }

  #advanceLater(frame: Steps<Uint8Array>, workedMs: number, delayMs: number): void {
    setTimeout(() => {
      try {
        this.#advance(frame, workedMs);
      } catch (error) {
        // Thrown from a timer it would end the planner's thread. Thrown from `onPlan` it ends only the view.
        this.#failure = error;
      }
    }, delayMs).unref();
  }

  /** Works on a frame until input arrives, and then steps aside. */
  #advance(frame: Steps<Uint8Array>, earlierMs: number): void {
    const startMs = performance.now();
    let step = frame.next();
    while (!step.done && !(this.#isInputWaiting() && performance.now() - startMs > MIN_SLICE_MS)) step = frame.next();
    const workedMs = earlierMs + performance.now() - startMs;
    if (!step.done) {
      this.#advanceLater(frame, workedMs, HEAD_START_MS);
      return;
    }
    this.#post(step.value);
    this.#nextFrameMs = startMs + Math.max(MIN_FRAME_MS, REST_FACTOR * workedMs);
    this.#isBusy = false;
    // Until the server says so again, so that frames cannot pile up for it.
    this.#isWatched = false;
  }

  *#takeFrame(): Steps<Uint8Array> {
    const startMs = performance.now();
    const route = this.#tap.latest?.replanner.route;
    const shouldYield = () => this.#isInputWaiting() || performance.now() - startMs > SETTLE_MS;
    this.#isStale = !route?.settleField({ shouldYield });
    // That was no part of a repair.
    route?.takeTouched();
    yield;
    return yield* this.#encoder.encodeInSteps(yield* this.#tap.captureInSteps());
  }

  #post(message: ObserverMessage): void {
    this.#channel.postMessage(message);
  }
}

export function createObserver(channelName: string, isInputWaiting: () => boolean): PlanObserver {
  return new LiveObserver(channelName, isInputWaiting);
}
