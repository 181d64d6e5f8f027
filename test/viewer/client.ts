import { once } from "node:events";
import { inflateRawSync } from "node:zlib";
import { WebSocket } from "ws";
import { applyFrame } from "../../src/viewer/frames.js";
import { ACKNOWLEDGE, type Greeting, SOCKET_PATH } from "../../src/viewer/protocol.js";
import { Scene } from "../../src/viewer/scene.js";

/** Speaks the page's side of the socket. Rejects if the server refuses it. */
export async function connectViewer(url: string, { headers = {}, token = "", isSlow = false } = {}) {
  const { origin } = new URL(url);
  const socket = new WebSocket(`${origin.replace("http", "ws")}${SOCKET_PATH}?token=${token}`, {
    headers: Object.fromEntries(Object.entries({ Origin: origin, ...headers }).filter(([, value]) => value)),
  });
  const viewer = {
    socket,
    scene: new Scene(),
    frameBytes: [] as number[],
    greeting: undefined as Greeting | undefined,
    closeCode: new Promise((resolve) => socket.on("close", resolve)),
    send: (command) => socket.send(JSON.stringify(command)),
  };
  socket.on("message", (data: Buffer, isBinary) => {
    viewer.greeting ??= JSON.parse(String(data));
    if (!isBinary) return;
    viewer.frameBytes.push(data.length);
    applyFrame(viewer.scene, inflateRawSync(data));
    if (!isSlow) socket.send(ACKNOWLEDGE);
  });
  await once(socket, "message");
  return viewer;
}
