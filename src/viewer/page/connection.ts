import { ACKNOWLEDGE, type Greeting, HEARTBEAT_MS, SOCKET_PATH } from "../protocol.js";
import { Scene } from "../scene.js";
import { type Display, inflate } from "./display.js";
import { setText } from "./dom.js";
import { showHeading } from "./sidebar.js";
import type { Tools } from "./tools.js";

const RETRY_MS = 1000;
/** A lost network closes nothing, so silence counts as a closed socket. */
const SILENCE_MS = 5 * HEARTBEAT_MS;

function showConnection(text: string, isOffline: boolean): void {
  setText("connection", text);
  document.body.classList.toggle("offline", isOffline);
}

/** Follows the server that sent the page, and tries again for as long as it is away. */
export function connect(display: Display, tools: Tools): void {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  const query = token === null ? "" : `?${new URLSearchParams({ token })}`;
  const socket = new WebSocket(`${location.origin.replace(/^http/, "ws")}${SOCKET_PATH}${query}`);
  let silence = setTimeout(retry, SILENCE_MS);
  let isFirstFrame = true;

  function retry(): void {
    clearTimeout(silence);
    Object.assign(socket, { onclose: null, onmessage: null }).close();
    tools.send = () => {};
    showConnection("Reconnecting…", true);
    setTimeout(() => connect(display, tools), RETRY_MS);
  }

  function greet({ title, details, commands }: Greeting): void {
    showHeading(title, details);
    tools.allow(commands);
    tools.send = (command) => socket.send(JSON.stringify(command));
    const refusal = token === null ? "Live, read-only" : "Live, read-only: the token was not accepted";
    showConnection(commands.length > 0 ? "Live" : refusal, false);
  }

  async function showFrame(deflated: Blob): Promise<void> {
    const frame = await inflate(deflated);
    if (socket.readyState !== WebSocket.OPEN) return;
    if (isFirstFrame) display.scene = new Scene();
    isFirstFrame = false;
    display.apply(frame);
    display.redraw();
    tools.show(display.scene.facts);
    socket.send(ACKNOWLEDGE);
  }

  socket.onclose = retry;
  socket.onmessage = ({ data }: MessageEvent<string | Blob>) => {
    clearTimeout(silence);
    silence = setTimeout(retry, SILENCE_MS);
    if (typeof data !== "string") showFrame(data);
    else if (data !== "") greet(JSON.parse(data));
  };
  // Pasting an address that differs only in its token does not load the page again.
  window.onhashchange = () => location.reload();
}
