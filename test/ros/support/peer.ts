import { createInterface } from "node:readline";
import type { Delivery } from "../../../src/node/bus.js";
import type { Child } from "./child.js";
import { Inbox, until } from "./until.js";

interface Profile {
  delivery?: Delivery;
  depth?: number;
}

const STATUSES: Record<number, string> = { 4: "succeeded", 5: "canceled", 6: "aborted" };

function replace(_key: string, value: unknown) {
  if (ArrayBuffer.isView(value)) return Array.from(value as Uint8Array);
  return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
}

const revive = (_key: string, value: any) => (value?.$number ? Number(value.$number) : value);

/** Drives a real rclpy node. Messages are plain objects, and fields left out take their defaults. */
export class Peer {
  readonly #pending = new Map<number, { resolve(value: any): void; reject(error: Error): void }>();
  readonly #inboxes = new Map<string, Inbox>();
  #count = 0;

  constructor(readonly child: Child) {
    createInterface({ input: child.process.stdout }).on("line", (line) => {
      const { id, key, event, value, error } = line.includes("$number") ? JSON.parse(line, revive) : JSON.parse(line);
      if (key) this.#inboxes.get(key)?.all.push(event);
      else if (error) this.#pending.get(id)?.reject(new Error(error));
      else this.#pending.get(id)?.resolve(value);
      this.#pending.delete(id);
    });
    child.exited.then(() => {
      for (const { reject } of this.#pending.values()) reject(new Error(`The peer exited:\n${child.stderr}`));
    });
  }

  async advertise(name: string, type: string, { delivery = "reliable", depth = 10 }: Profile = {}) {
    const key = this.#newKey();
    await this.#ask("advertise", { key, name, type, delivery, depth });
    const publish = (message: object): Promise<void> => this.#ask("publish", { key, message });
    const subscribers = (): Promise<number> => this.#ask("count_subscribers", { key });
    return {
      publish,
      subscribers,
      /** A volatile message sent before this resolves can be lost. */
      matched: () => until(`a subscriber to ${name}`, subscribers),
      /** Publishes now, and then every `periodMs` until the peer exits or the returned function is called. */
      repeat: (periodMs: number, make: () => object) => {
        const tick = () => publish(make()).catch(() => clearInterval(timer));
        const timer = setInterval(tick, periodMs).unref();
        tick();
        return () => clearInterval(timer);
      },
      close: (): Promise<void> => this.#ask("unadvertise", { key }),
    };
  }

  async subscribe(name: string, type: string, { delivery = "reliable", depth = 100 }: Profile = {}) {
    const key = this.#newKey();
    const inbox = this.#inbox(key, `a message on ${name}`);
    await this.#ask("subscribe", { key, name, type, delivery, depth });
    const matched = () => until(`a publisher of ${name}`, () => this.#ask("count_publishers", { key }));
    return Object.assign(inbox, { matched });
  }

  /** Waits for the service to appear. */
  async call(name: string, type: string, request: object = {}) {
    await until(`the service ${name}`, () => this.#ask("has_service", { name, type }));
    return await this.#ask("call", { name, request });
  }

  /** Waits for the action to appear, and then for the goal to be accepted or rejected. */
  async sendGoal(name: string, type: string, goal: object) {
    await until(`the action ${name}`, () => this.#ask("has_action", { name, type }));
    const key = this.#newKey();
    return {
      accepted: (await this.#ask("send_goal", { key, name, type, goal })) as boolean,
      result: async () => {
        const { status, result } = await this.#ask("get_result", { key });
        return { status: STATUSES[status] ?? "unknown", result };
      },
      cancel: () => this.#ask("cancel_goal", { key }),
    };
  }

  /** Goals run until they are finished. `cancels` has the ids of those that the client asked to cancel. */
  async serveAction(name: string, type: string, { accepts = true } = {}) {
    const key = this.#newKey();
    const goals: Inbox<{ id: string; goal: any }> = this.#inbox(key, `a goal on ${name}`);
    const cancels: Inbox<string> = this.#inbox(`${key}/cancels`, `a cancellation on ${name}`);
    await this.#ask("serve_action", { key, name, type, accepts });
    const finish = (id: string, status: string, result: object = {}) =>
      this.#ask("finish_goal", { id, status, result });
    const setActive = (isActive: boolean) => this.#ask("set_accepts", { key, accepts: isActive });
    return { goals, cancels, finish, setActive, close: () => this.#ask("stop_serving", { key }) };
  }

  /** Another node's parameters, by their dotted names. `load` returns the reason for each that is refused. */
  parametersOf(name: string) {
    return {
      dump: (): Promise<Record<string, unknown>> => this.#ask("dump_parameters", { name }),
      load: (values: Record<string, unknown>): Promise<string[]> => this.#ask("load_parameters", { name, values }),
    };
  }

  /** The value of a Python expression, in which `node` is the rclpy node. */
  evaluate(expression: string) {
    return this.#ask("evaluate", { expression });
  }

  #newKey() {
    return `#${this.#count++}`;
  }

  #inbox(key: string, name: string) {
    const inbox = new Inbox(name);
    this.#inboxes.set(key, inbox);
    return inbox;
  }

  #ask(method: string, args: object): Promise<any> {
    if (this.child.hasExited) return Promise.reject(new Error(`The peer exited:\n${this.child.stderr}`));
    const id = this.#count++;
    this.child.process.stdin.write(`${JSON.stringify({ id, method, args }, replace)}\n`);
    return new Promise((resolve, reject) => this.#pending.set(id, { resolve, reject }));
  }
}
