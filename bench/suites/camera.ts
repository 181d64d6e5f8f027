// The live node under a depth camera's clouds: whether it keeps up, and how soon a new obstacle is in the path.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { saveMap } from "../../dist/index.js";
import { readyInstallation } from "../../scripts/ros/installations.js";
import { World } from "../../test/ros/support/world.js";
import { printTable, printTargets } from "../support/figures.js";

const [WIDTH, HEIGHT] = [200, 120];

const installation = await readyInstallation();
const world = await World.open(installation.environment());
const folder = mkdtempSync(join(tmpdir(), "wayfront-bench-"));
try {
  const map = join(folder, "room.yaml");
  const info = { resolution: 0.05, width: WIDTH, height: HEIGHT, origin: { position: { x: 0, y: 0 } } };
  await saveMap(map, { info, data: new Int8Array(WIDTH * HEIGHT) });
  const node = world.node(["--map", map, "-p", "observation_sources=camera", "-p", "camera.data_type=PointCloud2"]);
  const camera = world.python(join(import.meta.dirname, "../live/depth_camera.py"));
  if ((await camera.exited).code !== 0) throw new Error(`${camera.stderr}\n${node.stderr}`);
  const { sent, heard, seconds, delaysMs } = JSON.parse(camera.stdout);
  printTable(
    ["640 × 480 clouds", "Sent a second", "Heard", "Crate to path, ms: first half", "second half", "worst"],
    [[`ROS 2 ${installation.distro}`, sent / seconds, `${heard} of ${sent}`, ...delaysMs]],
  );
  printTargets([
    ["Camera: crate to path after 5 s or more of clouds, in frames", (30 * delaysMs[1]) / 1000, "at most", 3],
  ]);
} finally {
  await world.close();
  rmSync(folder, { recursive: true, force: true });
}
