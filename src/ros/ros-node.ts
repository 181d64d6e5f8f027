import { asBuffer } from "../common/as-buffer.js";
import { InputError, messageOf } from "../common/input-error.js";
import type { Stamp } from "../costmap/types.js";
import { nanosecondsOf } from "../messages/convert.js";
import type {
  Action,
  ActionHandlers,
  Bus,
  Controller,
  LogLevel,
  OnMessage,
  Publisher,
  Service,
  ServiceHandler,
  Topic,
} from "../node/bus.js";
import { report } from "../node/bus.js";
import { ActionServer } from "./action-server.js";
import { type Handle, typeParts } from "./addon.js";
import { connectController } from "./controller.js";
import type { Rcl } from "./executor.js";
import { Executor } from "./executor.js";
import { installedCodec, isInstalled, requireInstalled } from "./interfaces.js";
import { loadAddon } from "./load.js";
import { qosOf, SERVICE_QOS } from "./qos.js";
import { Struct } from "./struct.js";
import { GRAPH_PERIOD_MS, subscribe } from "./subscription.js";
import { repeat } from "./timer.js";

const SEVERITIES: Readonly<Record<LogLevel, number>> = { info: 20, warn: 30, error: 40 };

/** Best effort, because that is all `ros2 bag play --clock` offers. */
const CLOCK: Topic = { name: "/clock", type: "rosgraph_msgs/msg/Clock", delivery: "sensor", depth: 1 };

/** How long closing waits for subscribers to confirm the last messages, one of which withdraws the path. */
const FLUSH_MS = 500;

/** Before Jazzy, rcl makes and ends it with the node. Distros are named in the order of the alphabet. */
const needsRosoutPublisher = (): boolean => (process.env.ROS_DISTRO ?? "") >= "jazzy";

/** rcl's messages end with the place in its own source. */
const rclMessage = (error: unknown): string => messageOf(error).replace(/, at \S+:\d+/g, "");

/** A node on live ROS 2. Everything goes in and out as CDR bytes. A process has one at a time. */
export class RosNode implements Bus {
  readonly fullName: string;
  readonly rcl: Rcl;
  readonly hasType = isInstalled;
  readonly codecOf = installedCodec;
  readonly #context: Handle;
  readonly #logger: string;
  /** How to stop each subscription, publisher, service and timer that is still open. */
  readonly #open = new Set<() => void>();
  readonly #otherNodes = new Map<string, Handle>();
  #simulatedTime: { nowNs: bigint; stop(): void } | undefined;
  #flushUntilMs = 0;
  #isClosed = false;

  /** `rclArguments` is a command line for rcl, which applies its remaps, name, namespace and log levels. */
  constructor(defaultName: string, rclArguments: readonly string[] = []) {
    const addon = loadAddon();
    this.#context = addon.createContext();
    let node: Handle;
    try {
      addon.init(this.#context, rclArguments);
      node = addon.createNode(defaultName, "", this.#context, [], true);
    } catch (error) {
      throw new InputError(`ROS 2 did not start: ${rclMessage(error)}. Check --ros-args and the ROS_ variables.`);
    }
    if (needsRosoutPublisher()) addon.initRosoutPublisherForNode(node);
    this.fullName = addon.getFullyQualifiedName(node);
    this.#logger = addon.getNodeLoggerName(node);
    this.rcl = { addon, node, executor: new Executor(addon, this.#context, (error) => report(this, error)) };
  }

  resolve(name: string): string {
    try {
      return this.rcl.addon.resolveName(this.rcl.node, name, false, false);
    } catch {
      throw new InputError(`"${name}" is not a ROS 2 name. Use letters, digits, underscores and single slashes.`);
    }
  }

  typesOn(name: string): string[] {
    const { addon, node } = this.rcl;
    return addon.getPublishersInfoByTopic(node, this.resolve(name), false).map(({ topic_type }) => topic_type);
  }

  subscribe(topic: Topic, onMessage: OnMessage): () => void {
    this.#check(topic);
    const open = (type: string) => subscribe(this.rcl, { ...topic, type }, onMessage, (text) => this.log("warn", text));
    if (topic.otherType === undefined) return this.own(open(topic.type));
    // A subscription of another type would make `ros2 bag record` leave the topic out.
    let opened: { type: string; stop(): void } | undefined;
    const stopWatching = this.every(GRAPH_PERIOD_MS / 1000, () => {
      const types = this.typesOn(topic.name).filter((type) => type === topic.type || type === topic.otherType);
      if (types.length === 0 || types.includes(opened?.type ?? "")) return;
      opened?.stop();
      opened = { type: types[0], stop: open(types[0]) };
    });
    return this.own(() => {
      stopWatching();
      opened?.stop();
    });
  }

  advertise(topic: Topic): Publisher {
    this.#check(topic);
    const { addon, node } = this.rcl;
    const qos = qosOf(topic.delivery, topic.depth);
    const handle = addon.createPublisher(node, ...typeParts(topic.type), topic.name, qos);
    const close = this.own(() => {
      const flushMs = Math.floor(this.#flushUntilMs - performance.now());
      if (flushMs > 0 && topic.delivery === "latched") addon.waitForAllAcked(handle, BigInt(flushMs) * 1_000_000n);
      handle.release();
    });
    // The addon does not check for a released handle, and work in flight may finish after closing.
    const subscriberCount = (): number => (this.#open.has(close) ? addon.getSubscriptionCount(handle) : 0);
    return {
      publish: (cdr) => {
        if (this.#open.has(close)) addon.publishRawMessage(handle, asBuffer(cdr));
      },
      subscriberCount,
      hasSubscribers: () => subscriberCount() > 0,
      close,
    };
  }

  /** A request whose handler throws gets a response of defaults, so that no client waits for ever. */
  serve(service: Service, onRequest: ServiceHandler): () => void {
    this.#check(service);
    const { addon, executor } = this.rcl;
    const node = service.node === undefined ? this.rcl.node : this.#otherNode(service.node);
    const name = service.node === undefined ? service.name : this.resolve(service.name);
    const [packageName, , typeName] = typeParts(service.type);
    const request = Struct.of(addon, `${service.type}_Request`);
    const response = Struct.of(addon, `${service.type}_Response`);
    const handle = addon.createService(node, name, typeName, packageName, SERVICE_QOS);
    const take = (): void => {
      let header = addon.rclTakeRequest(handle, node, request.bytes);
      const respond = (cdr: Uint8Array): void => {
        try {
          if (header && this.#open.has(close)) addon.sendResponse(handle, response.fill(cdr), header);
        } catch (error) {
          this.log("warn", `Could not answer ${service.name}: ${rclMessage(error)}`);
        }
        header = undefined;
      };
      try {
        if (header) onRequest(request.toCdr(), respond);
      } catch (error) {
        report(this, error);
        respond(installedCodec(`${service.type}_Response`).encode({}));
      }
    };
    const close = this.own(executor.watch("_services", handle, take));
    return close;
  }

  serveAction(action: Action, handlers: ActionHandlers): () => void {
    const server = new ActionServer(this, action, handlers);
    return this.own(() => server.close());
  }

  connectController(actionName: string): Controller {
    return connectController(this, actionName);
  }

  setSimulatedTime(isOn: boolean): void {
    if (isOn === (this.#simulatedTime !== undefined)) return;
    this.#simulatedTime?.stop();
    this.#simulatedTime = undefined;
    if (!isOn) return;
    const codec = installedCodec<{ clock: Stamp }>(CLOCK.type);
    const time = {
      nowNs: 0n,
      stop: this.subscribe(CLOCK, (cdr) => {
        time.nowNs = nanosecondsOf(codec.decode(cdr).clock);
      }),
    };
    this.#simulatedTime = time;
  }

  nowNs(): bigint {
    return this.#simulatedTime?.nowNs ?? BigInt(Date.now()) * 1_000_000n;
  }

  steadySeconds(): number {
    return performance.now() / 1000;
  }

  every(periodSeconds: number, onTick: () => void): () => void {
    const { executor } = this.rcl;
    const stop = this.own(
      repeat(periodSeconds * 1000, () => {
        executor.catchUp();
        if (this.#open.has(stop)) executor.guard(onTick);
      }),
    );
    return stop;
  }

  /** To standard error and `/rosout`. */
  log(level: LogLevel, text: string): void {
    if (this.#isClosed) console.error(text);
    else this.rcl.addon.log(this.#logger, SEVERITIES[level], text, "", 0, "");
  }

  /** Has `close` call `stop`, unless the returned function did so already. */
  own(stop: () => void): () => void {
    const stopOnce = (): void => {
      if (this.#open.delete(stopOnce)) stop();
    };
    this.#open.add(stopOnce);
    return stopOnce;
  }

  /** Leaves the ROS graph, and leaves nothing that keeps the process alive. Not from within a subscription or service. */
  close(): void {
    if (this.#isClosed) return;
    this.#flushUntilMs = performance.now() + FLUSH_MS;
    for (const stop of [...this.#open].reverse()) stop();
    this.#isClosed = true;
    const { addon, node, executor } = this.rcl;
    executor.stop();
    if (needsRosoutPublisher()) addon.finiRosoutPublisherForNode(node);
    for (const each of [...this.#otherNodes.values(), node]) each.release();
    addon.shutdown(this.#context);
  }

  #otherNode(relativeName: string): Handle {
    const fullName = this.resolve(relativeName);
    const slash = fullName.lastIndexOf("/");
    // Without the command line, whose remaps would rename it too.
    const create = () =>
      this.rcl.addon.createNode(fullName.slice(slash + 1), fullName.slice(0, slash), this.#context, [], false);
    const node = this.#otherNodes.get(fullName) ?? create();
    this.#otherNodes.set(fullName, node);
    return node;
  }

  #check({ name, type }: Topic | Service): void {
    if (this.#isClosed) throw new Error(`Cannot open ${name}: the node is closed.`);
    requireInstalled(type);
    this.resolve(name);
  }
}
