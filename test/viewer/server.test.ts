import { once } from "node:events";
import { get } from "node:http";
import { describe, expect, it, onTestFinished } from "vitest";
import { ACKNOWLEDGE } from "../../src/viewer/protocol.js";
import { Scene } from "../../src/viewer/scene.js";
import { ViewServer } from "../../src/viewer/server.js";
import { eventually } from "./browser.js";
import { connectViewer } from "./client.js";

const GOAL = { kind: "goal", at: { x: 1, y: 2 } };

async function start({ commands = ["goal"], ...options }: any = {}) {
  const greeting = { title: "test", details: [], commands };
  const server = new ViewServer({ host: "127.0.0.1", port: 0, portOption: "--port", greeting, ...options });
  const url = await server.listen();
  onTestFinished(() => server.close());
  const heard: unknown[] = [];
  server.on("command", (command) => heard.push(command));
  const scene = new Scene();
  const show = (reason: string) => server.show(Object.assign(scene, { facts: { ...scene.facts, reason } }));
  return { url, heard, show };
}

async function request(url: string, options = {}) {
  const [response] = await once(get(url, options), "response");
  return response.resume();
}

describe("the view's server", () => {
  it("serves the page, which no other site may frame, and no file", async () => {
    const { url } = await start();
    expect(await request(url)).toMatchObject({ statusCode: 200, headers: { "x-frame-options": "DENY" } });
    expect((await request(url, { path: "/../package.json" })).statusCode).toBe(404);
  });

  it.each([
    ["localhost:9000", 200],
    ["[::1]:9000", 200],
    ["192.0.2.7", 200],
    ["other.example", 403],
    ["localhost.other.example:80", 403],
    ["127.0.0.1.other.example", 403],
    ["other.example@localhost", 403],
  ])("answers the Host header %s with %i", async (host, status) => {
    const { url } = await start();
    expect((await request(url, { headers: { host } })).statusCode).toBe(status);
  });

  it.each([
    { Origin: "http://other.example" },
    { Origin: "http://127.0.0.1:1" },
    { Origin: "null" },
    { Origin: undefined },
    { Origin: "http://other.example", Host: "other.example" },
  ])("refuses a socket with %o", async (headers) => {
    const { url } = await start();
    await expect(connectViewer(url, { headers })).rejects.toThrow("403");
  });

  it("takes commands only from a viewer with the token", async () => {
    const { url, heard } = await start({ token: "right" });
    for (const token of ["", "wrong", "righ"]) {
      const viewer = await connectViewer(url, { token });
      expect(viewer.greeting?.commands).toEqual([]);
      viewer.send(GOAL);
      expect(await viewer.closeCode).toBe(1008);
    }
    (await connectViewer(url, { token: "right" })).send(GOAL);
    await eventually(() => heard).toEqual([GOAL]);
  });

  it.each([
    ["broken JSON", "{", 1007],
    ["null", "null", 1007],
    ["an unknown kind", '{"kind":"fly"}', 1007],
    ["an infinite goal", '{"kind":"goal","at":{"x":1e999,"y":0}}', 1007],
    ["bytes", Buffer.from(JSON.stringify(GOAL)), 1007],
    ["a command that it does not offer", '{"kind":"pause","paused":true}', 1008],
    ["a megabyte", "x".repeat(1e6), 1009],
  ])("closes only the connection that sends %s", async (_, message, code) => {
    const { url, heard, show } = await start();
    const [good, bad] = [await connectViewer(url), await connectViewer(url)];
    bad.socket.send(message);
    bad.send(GOAL);
    expect(await bad.closeCode).toBe(code);
    show("still here");
    await eventually(() => good.scene.facts.reason).toBe("still here");
    expect(heard).toEqual([]);
  });

  it("drops frames for a slow viewer, which then gets the newest", async () => {
    const { url, show } = await start();
    const [quick, slow] = [await connectViewer(url), await connectViewer(url, { isSlow: true })];
    for (const reason of ["one", "two", "three", "four"]) {
      show(reason);
      await eventually(() => quick.scene.facts.reason).toBe(reason);
    }
    slow.socket.send(ACKNOWLEDGE);
    await eventually(() => slow.scene.facts.reason).toBe("four");
    expect([quick.frameBytes.length, slow.frameBytes.length]).toEqual([4, 2]);
  });

  it("has room for sixteen viewers", async () => {
    const { url } = await start();
    for (let i = 0; i < 16; i++) await connectViewer(url);
    await expect(connectViewer(url)).rejects.toThrow("503");
  });

  it("says which option to change when its port is in use", async () => {
    const port = Number(new URL((await start()).url).port);
    await expect(start({ port })).rejects.toThrow(
      `Port ${port} on 127.0.0.1 is in use, perhaps by another Wayfront. Choose another with --port`,
    );
  });
});
