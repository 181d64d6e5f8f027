import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import type { Duplex } from "node:stream";
import { deflateRawSync } from "node:zlib";
import { EventEmitter } from "eventemitter3";
import { type WebSocket, WebSocketServer } from "ws";
import { InputError, messageOf } from "../common/input-error.js";
import { FrameEncoder } from "./frame-encoder.js";
import { isOwnHost, isOwnOrigin, isSameToken, parseCommand } from "./guards.js";
import { pageHtml } from "./page-html.js";
import { ACKNOWLEDGE, type Command, type Greeting, HEARTBEAT_MS, SOCKET_PATH } from "./protocol.js";
import type { Scene } from "./scene.js";

const MAX_MESSAGE_BYTES = 4096;
/** Each viewer costs a copy of the scene. */
const MAX_VIEWERS = 16;
const MAX_UNANSWERED_HEARTBEATS = 15;
const CLOSE = { malformed: 1007, forbidden: 1008 };

export interface ServerOptions {
  readonly host: string;
  /** 0 takes any free port. */
  readonly port: number;
  /** The option that sets the port, for the message when it is taken. */
  readonly portOption: string;
  readonly greeting: Greeting;
  /** If given, a viewer without it may send no command. */
  readonly token?: string;
}

interface Viewer {
  readonly socket: WebSocket;
  readonly encoder: FrameEncoder;
  awaitsAcknowledgement: boolean;
  isBehind: boolean;
  unansweredHeartbeats: number;
}

/** Serves the page and keeps each viewer up to date at its own pace: nothing queues for a slow one. */
export class ViewServer extends EventEmitter<{ command(command: Command): void; viewers(count: number): void }> {
  readonly #options: ServerOptions;
  readonly #page = pageHtml();
  readonly #http = createServer((request, response) => this.#serve(request, response));
  readonly #sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  readonly #viewers = new Set<Viewer>();
  #heartbeat: NodeJS.Timeout | undefined;
  #scene: Scene | undefined;

  constructor(options: ServerOptions) {
    super();
    this.#options = options;
    this.#http.on("upgrade", (request, socket, head) => this.#upgrade(request, socket, head));
  }

  /** Resolves to the page's address, token included. */
  async listen(): Promise<string> {
    const { host, port, token } = this.#options;
    try {
      await once(this.#http.listen(port, host), "listening");
    } catch (error) {
      throw new InputError(explainListenFailure(error, this.#options));
    }
    this.#heartbeat = setInterval(() => this.#beat(), HEARTBEAT_MS);
    const name = ["0.0.0.0", "::"].includes(host) ? "localhost" : isIPv6(host) ? `[${host}]` : host;
    // Browsers keep what follows "#" out of requests and referrers.
    const fragment = token === undefined ? "" : `#token=${encodeURIComponent(token)}`;
    return `http://${name}:${(this.#http.address() as AddressInfo).port}/${fragment}`;
  }

  /** The scene is read again whenever a viewer catches up. */
  show(scene: Scene): void {
    this.#scene = scene;
    for (const viewer of this.#viewers) {
      viewer.isBehind = true;
      this.#catchUp(viewer);
    }
  }

  async close(): Promise<void> {
    clearInterval(this.#heartbeat);
    for (const { socket } of this.#viewers) socket.terminate();
    const closed = once(this.#http.close(), "close");
    this.#http.closeAllConnections();
    await closed;
  }

  #serve(request: IncomingMessage, response: ServerResponse): void {
    const answer = (status: number, type: string, body: string) => {
      response.writeHead(status, {
        "Content-Type": `${type}; charset=utf-8`,
        "Cache-Control": "no-store",
        "X-Content-Type-Options": "nosniff",
        "X-Frame-Options": "DENY",
      });
      response.end(body);
    };
    if (!isOwnHost(request.headers, this.#options.host)) {
      answer(403, "text/plain", "Open this page by the machine's IP address, its own name or localhost.\n");
    } else if (request.url?.split("?")[0] === "/") answer(200, "text/html", this.#page);
    else answer(404, "text/plain", "The page is at /.\n");
  }

  #upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const { host, greeting, token } = this.#options;
    const [path, query] = (request.url ?? "").split("?");
    const refuse = (status: string) => {
      socket.on("error", () => socket.destroy());
      socket.end(`HTTP/1.1 ${status}\r\nConnection: close\r\n\r\n`, () => socket.destroy());
    };
    if (!isOwnHost(request.headers, host) || !isOwnOrigin(request.headers)) refuse("403 Forbidden");
    else if (path !== SOCKET_PATH) refuse("404 Not Found");
    else if (this.#viewers.size >= MAX_VIEWERS) refuse("503 Service Unavailable");
    else {
      const mayCommand = token === undefined || isSameToken(new URLSearchParams(query).get("token") ?? "", token);
      const own = { ...greeting, commands: mayCommand ? greeting.commands : [] };
      this.#sockets.handleUpgrade(request, socket, head, (opened) => this.#admit(opened, own));
    }
  }

  #admit(socket: WebSocket, greeting: Greeting): void {
    const encoder = new FrameEncoder();
    const viewer = { socket, encoder, awaitsAcknowledgement: false, isBehind: true, unansweredHeartbeats: 0 };
    // After an oversized or broken message the library closes this socket itself. Unheard, the error would end the process.
    socket.on("error", () => {});
    socket.on("pong", () => {
      viewer.unansweredHeartbeats = 0;
    });
    socket.on("message", (data, isBinary) => this.#hear(viewer, isBinary ? "" : String(data), greeting));
    socket.on("close", () => {
      this.#viewers.delete(viewer);
      this.emit("viewers", this.#viewers.size);
    });
    socket.send(JSON.stringify(greeting));
    this.#viewers.add(viewer);
    this.emit("viewers", this.#viewers.size);
    this.#catchUp(viewer);
  }

  #hear(viewer: Viewer, text: string, { commands }: Greeting): void {
    if (viewer.socket.readyState !== viewer.socket.OPEN) return;
    if (text === ACKNOWLEDGE) {
      viewer.awaitsAcknowledgement = false;
      this.#catchUp(viewer);
      return;
    }
    const command = parseCommand(text);
    if (!command) viewer.socket.close(CLOSE.malformed, "Malformed message");
    else if (!commands.includes(command.kind)) viewer.socket.close(CLOSE.forbidden, "Not allowed in this view");
    else this.emit("command", command);
  }

  #catchUp(viewer: Viewer): void {
    // The last test stops a viewer that acknowledges without reading.
    if (!this.#scene || !viewer.isBehind || viewer.awaitsAcknowledgement || viewer.socket.bufferedAmount > 2 ** 20)
      return;
    viewer.isBehind = false;
    viewer.awaitsAcknowledgement = true;
    viewer.socket.send(deflateRawSync(viewer.encoder.encode(this.#scene), { level: 3 }));
  }

  #beat(): void {
    for (const viewer of this.#viewers) {
      if (++viewer.unansweredHeartbeats > MAX_UNANSWERED_HEARTBEATS) viewer.socket.terminate();
      else {
        viewer.socket.ping();
        viewer.socket.send("");
      }
    }
  }
}

function explainListenFailure(error: unknown, { host, port, portOption }: ServerOptions): string {
  const another = `Choose another with ${portOption}, or pass 0 for any free port.`;
  switch ((error as NodeJS.ErrnoException).code) {
    case "EADDRINUSE":
      return `Port ${port} on ${host} is in use, perhaps by another Wayfront. ${another}`;
    case "EACCES":
      return `Port ${port} needs privileges that this user lacks. ${another}`;
    default:
      return `Cannot serve the view on ${host} (${messageOf(error)}). Use an address of this machine, such as 127.0.0.1.`;
  }
}
