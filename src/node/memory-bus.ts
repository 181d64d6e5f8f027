import { InputError } from "../common/input-error.js";
import type { Codec } from "../messages/codec.js";
import { builtInCodec } from "../messages/codec.js";
import { isKnownType } from "../messages/definitions.js";
import type {
  Action,
  ActionHandlers,
  Bus,
  Controller,
  LogLevel,
  Publisher,
  ServerGoal,
  Service,
  ServiceHandler,
  Topic,
} from "./bus.js";

/** Over a long gap a timer fires this many times, which is enough for every timeout to pass, and then skips ahead. */
const MAX_TICKS_PER_ADVANCE = 100n;

type Handler = (cdr: Uint8Array) => void;

interface Timer {
  readonly periodNs: bigint;
  readonly onTick: () => void;
  dueNs: bigint;
}

interface MemoryBusOptions {
  readonly fullName?: string;
  readonly startNs?: bigint;
  readonly onLog?: (level: LogLevel, text: string) => void;
  readonly controller?: Controller;
}

/**
 * A synchronous bus whose time moves only when told to. It has no namespace and no remaps.
 * Subscribers share the bytes of a message, so none may change them.
 */
export class MemoryBus implements Bus {
  readonly fullName: string;
  readonly #options: MemoryBusOptions;
  readonly #handlers = new Map<string, readonly Handler[]>();
  readonly #latched = new Map<string, Uint8Array>();
  readonly #types = new Map<string, Set<string>>();
  readonly #services = new Map<string, ServiceHandler>();
  readonly #actions = new Map<string, ActionHandlers>();
  readonly #timers = new Set<Timer>();
  readonly #settlers: (() => void)[] = [];
  #nowNs: bigint;
  /** Steady time counts from here, and a jump back moves it along. */
  #zeroNs: bigint;

  constructor(options: MemoryBusOptions = {}) {
    this.#options = options;
    this.fullName = options.fullName ?? "/wayfront";
    this.#nowNs = this.#zeroNs = options.startNs ?? 0n;
  }

  resolve(name: string): string {
    if (name.startsWith("~")) return this.fullName + name.slice(1);
    return name.startsWith("/") ? name : `/${name}`;
  }

  typesOn(name: string): string[] {
    return [...(this.#types.get(this.resolve(name)) ?? [])];
  }

  hasType(type: string): boolean {
    return isKnownType(type) || isKnownType(`${type}_Request`);
  }

  codecOf<Message>(type: string): Codec<Message> {
    return builtInCodec(type);
  }

  subscribe({ name: given, delivery }: Topic, onMessage: Handler): () => void {
    const name = this.resolve(given);
    const others = () => (this.#handlers.get(name) ?? []).filter((handler) => handler !== onMessage);
    this.#handlers.set(name, [...others(), onMessage]);
    const stored = delivery === "latched" ? this.#latched.get(name) : undefined;
    if (stored) onMessage(stored);
    return () => this.#handlers.set(name, others());
  }

  advertise({ name: given, type, delivery }: Topic): Publisher {
    const name = this.resolve(given);
    this.#types.set(name, (this.#types.get(name) ?? new Set()).add(type));
    const subscriberCount = () => this.#handlers.get(name)?.length ?? 0;
    return {
      publish: (cdr) => {
        if (delivery === "latched") this.#latched.set(name, cdr);
        this.deliver(name, cdr);
      },
      subscriberCount,
      hasSubscribers: () => subscriberCount() > 0,
      close: () => this.#latched.delete(name),
    };
  }

  serve({ name }: Service, onRequest: ServiceHandler): () => void {
    this.#services.set(name, onRequest);
    return () => this.#services.delete(name);
  }

  serveAction({ name }: Action, handlers: ActionHandlers): () => void {
    this.#actions.set(name, handlers);
    return () => this.#actions.delete(name);
  }

  /** Gives an action a goal. False if it is rejected. */
  sendGoal(actionName: string, request: Uint8Array, finish: ServerGoal["finish"]): boolean {
    const handlers = this.#actions.get(actionName);
    if (!handlers?.accepts()) return false;
    handlers.execute({ request, finish, onCancel() {} });
    return true;
  }

  connectController(): Controller {
    if (this.#options.controller) return this.#options.controller;
    throw new InputError("Only a live node has a controller to send paths to.");
  }

  nowNs(): bigint {
    return this.#nowNs;
  }

  /** Its time is always the one that it is told. */
  setSimulatedTime(): void {}

  steadySeconds(): number {
    return Number(this.#nowNs - this.#zeroNs) / 1e9;
  }

  every(periodSeconds: number, onTick: () => void): () => void {
    const periodNs = BigInt(Math.round(periodSeconds * 1e9));
    const timer = { periodNs, onTick, dueNs: this.#nowNs + periodNs };
    this.#timers.add(timer);
    return () => this.#timers.delete(timer);
  }

  log(level: LogLevel, text: string): void {
    this.#options.onLog?.(level, text);
  }

  /** Hands a message to a topic's subscribers. An inline node plans at the next `settle` or `advanceTo`. */
  deliver(topicName: string, cdr: Uint8Array): void {
    for (const handler of this.#handlers.get(this.resolve(topicName)) ?? []) handler(cdr);
  }

  /** Calls a service and settles. Undefined if nothing has answered by then. */
  call(serviceName: string, request: Uint8Array): Uint8Array | undefined {
    let answer: Uint8Array | undefined;
    this.#services.get(serviceName)?.(request, (response) => {
      answer = response;
    });
    this.settle();
    return answer;
  }

  /** Registers work that waits until all the messages of one instant are in. */
  onSettle(task: () => void): void {
    this.#settlers.push(task);
  }

  settle(): void {
    for (const task of this.#settlers) task();
  }

  /** Ends the current instant and fires the timers due on the way. An earlier time is a jump back. */
  advanceTo(timeNs: bigint): void {
    if (timeNs === this.#nowNs) return;
    this.settle();
    if (timeNs < this.#nowNs) {
      for (const timer of this.#timers) timer.dueNs = timeNs + timer.periodNs;
      this.#zeroNs -= this.#nowNs - timeNs;
    }
    const fromNs = this.#nowNs;
    for (let timer = this.#nextDue(timeNs); timer; timer = this.#nextDue(timeNs)) {
      this.#nowNs = timer.dueNs;
      const hasHadEnough = timer.dueNs - fromNs >= MAX_TICKS_PER_ADVANCE * timer.periodNs;
      timer.dueNs = (hasHadEnough ? timeNs : timer.dueNs) + timer.periodNs;
      timer.onTick();
      this.settle();
    }
    this.#nowNs = timeNs;
  }

  #nextDue(untilNs: bigint): Timer | undefined {
    let next: Timer | undefined;
    for (const timer of this.#timers) if (timer.dueNs <= untilNs && (!next || timer.dueNs < next.dueNs)) next = timer;
    return next;
  }
}
