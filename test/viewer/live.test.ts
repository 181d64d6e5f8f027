import { describe, expect, it, onTestFinished, vi } from "vitest";
// Threads load compiled modules.
import { WorkerHost } from "../../dist/node/host/worker-host.js";
import { WayfrontNode } from "../../dist/node/topics/wayfront-node.js";
import { startView } from "../../dist/viewer/live.js";
import { encode } from "../../src/messages/codec.js";
import { headerOf, poseMessageOf } from "../../src/messages/convert.js";
import { writeGrid } from "../../src/messages/write.js";
import { MemoryBus } from "../../src/node/memory-bus.js";
import { INPUTS, OUTPUTS } from "../../src/node/names.js";
import { ACKNOWLEDGE } from "../../src/viewer/protocol.js";
import { isSettled, unpackPoints } from "../../src/viewer/scene.js";
import { parameterFile } from "../node/nav2/support.js";
import { startStack } from "../ros/nav2/stack.js";
import { describeLive } from "../ros/support/live.js";
import { GOAL, PATCH, planAcross, pointsOf, send, wall } from "../ros/support/room.js";
import { calibrate, describeInBrowser, eventually, openPage, pathMetres } from "./browser.js";
import { connectViewer } from "./client.js";

const header = headerOf("map", 0n);

async function startNode(side: number, options = {}) {
  const logs: string[] = [];
  const bus = new MemoryBus({ onLog: (_, text) => logs.push(text) });
  const view = await startView({ view: true, viewPort: 0, ...options });
  const node = new WayfrontNode(bus, { startHost: (listener) => new WorkerHost(listener, view.observer) });
  view.connect(bus);
  onTestFinished(() => Promise.all([node.close(), view.close()]));
  const paths: unknown[] = [];
  bus.subscribe(OUTPUTS.plan, (cdr) => paths.push(cdr));
  const info = { width: side, height: side, resolution: 0.1, origin: { position: { x: 0, y: 0 } } };
  bus.deliver("map", writeGrid(header, { info, data: new Int8Array(side * side) }));
  bus.deliver("pose", encode(INPUTS.pose.type, { header, pose: poseMessageOf({ x: 1, y: 1 }) }));
  bus.deliver("goal_pose", encode(INPUTS.goal.type, { header, pose: poseMessageOf({ x: 5, y: 1 }) }));
  async function block(x: number, y: number) {
    const count = paths.length;
    bus.deliver("map_updates", encode(PATCH, { header, x, y, width: 1, height: 1, data: [100] }));
    await eventually(() => paths.length).toBeGreaterThan(count);
  }
  return { url: view.url, logs, block };
}

describe("a live node's view", () => {
  it("is on loopback and read-only unless told otherwise", async () => {
    const { url } = await startNode(100);
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const viewer = await connectViewer(url);
    viewer.send({ kind: "goal", at: { x: 2, y: 2 } });
    expect(await viewer.closeCode).toBe(1008);
  });

  it("plans on while a viewer reads nothing, and then shows it every patch and the whole field", async () => {
    const { url, block } = await startNode(100);
    const { scene, socket, frameBytes } = await connectViewer(url, { isSlow: true });
    await eventually(() => frameBytes.length).toBe(1);
    for (let y = 5; y < 15; y++) await block(30, y);
    expect(frameBytes.length).toBe(1);
    socket.on("message", () => socket.send(ACKNOWLEDGE)).send(ACKNOWLEDGE);
    await eventually(() => scene.map.filter((value) => value === 100).length).toBe(10);
    await eventually(() => isSettled(scene.field.at(-1)!)).toBe(true);
    expect(Math.max(...unpackPoints(scene.facts.path[0].line).map(({ y }) => Math.abs(y - 1)))).toBeGreaterThan(0.6);
    expect(scene.facts.touched).not.toEqual([]);
  });

  it("shows one new cell of a grid too large to send whole", async () => {
    const { url, block } = await startNode(2200);
    const { scene } = await connectViewer(url);
    await eventually(() => scene.layout?.cells.strideCells).toBe(2);
    await block(1001, 2001);
    await eventually(() => scene.costs.indexOf(254)).toBe(1000 * 1100 + 500);
  });

  it("takes a token from the environment, and keeps it out of the log", async () => {
    onTestFinished(() => vi.unstubAllEnvs());
    vi.stubEnv("WAYFRONT_VIEW_TOKEN", "short");
    await expect(startNode(100, { viewAllowGoals: true })).rejects.toThrow("16 characters");
    vi.stubEnv("WAYFRONT_VIEW_TOKEN", "sixteen-letters-or-more");
    const { url, logs } = await startNode(100, { viewAllowGoals: true });
    expect((await connectViewer(url, { token: "sixteen-letters-or-more" })).greeting?.commands).toEqual(["goal"]);
    expect(logs.join()).not.toContain("sixteen");
  });

  it("refuses a port in use, and its options without --view", async () => {
    const viewPort = Number(new URL((await startNode(100)).url).port);
    await expect(startView({ view: true, viewPort })).rejects.toThrow(/is in use.*--view-port/);
    await expect(startView({ viewAllowGoals: true })).rejects.toThrow("Add --view");
  });
});

describeLive(
  "wayfront node --nav2 --view",
  (ros) => {
    it("shows the last plan that Nav2 asked for", async () => {
      const stack = startStack(await ros.world(), parameterFile(), { args: ["--", "--view", "--view-port", "0"] });
      await stack.bringUp();
      const { scene } = await connectViewer((await stack.node.logged(/http:\S+/))[0]);
      await stack.plan(GOAL);
      await eventually(() => scene.facts.lengthMetres).toBeCloseTo(8, 1);
      await eventually(() => scene.field.some(isSettled)).toBe(true);
    });
  },
  { needs: ["nav2_msgs", "map_msgs", "bond"] },
);

describeInBrowser("wayfront node --view", () => {
  describeLive(
    "the page",
    (ros) => {
      it("shows a patch's detour, and sets a goal only with the token", async () => {
        const world = await ros.world();
        const node = world.node(["--view", "--view-port", "0", "--view-allow-goals"]);
        const peer = world.peer();
        const { paths } = await planAcross(peer);
        const [url] = await node.logged(/http:\S+#token=\S+/);

        const onlooker = await openPage(url.split("#")[0]);
        await eventually(() => pathMetres(onlooker)).toBeCloseTo(8, 1);
        expect(await onlooker.textContent("#connection")).toBe("Live, read-only");
        expect(await onlooker.isVisible("#tools")).toBe(false);
        await send(peer, "map_updates", PATCH, wall(0, 5));
        await eventually(() => pathMetres(onlooker)).toBeGreaterThan(9);

        const page = await openPage(url);
        await page.getByRole("button", { name: "Goal" }).click();
        await page.mouse.click(...(await calibrate(page))(3, 1));
        const isAtClick = ({ x, y }) => Math.hypot(x - 3, y - 1) < 0.1;
        await paths.next((path) => pointsOf(path).slice(-1).some(isAtClick));
        expect(await node.stop()).toEqual({ code: 0, signal: null });
      });
    },
    { needs: ["map_msgs"] },
  );
});
