import { inflationKernel } from "../../../costmap/inflation-kernel.js";
import type { OccupancyGrid } from "../../../costmap/types.js";
import { decode } from "../../../messages/codec.js";
import { GRID, GRID_UPDATE } from "../../../messages/types.js";
import { GridInput } from "../../../node/inputs/grid-input.js";
import { RetainedGrid } from "../../../node/inputs/retained-grid.js";
import { INPUTS } from "../../../node/topics.js";
import type { Context } from "../context.js";
import { costmapOptionsOf } from "../settings/read-settings.js";

const FOLLOW_FRAME_SECONDS = 1;

/** A grid that is placed in the global frame as soon as TF allows, and sent again to a new planning thread. */
export function placedGrid(context: Context, what: string, onGrid: (grid: OccupancyGrid) => void): GridInput {
  const input = new GridInput(what, context.frames, onGrid);
  context.frames.listener.on("update", () => input.retry()).on("jump", () => input.forgetStamps());
  context.on("restart", () => input.resend());
  context.whileActive(FOLLOW_FRAME_SECONDS, () => input.followFrame());
  return input;
}

/** Feeds the static layer. */
export function followGround(context: Context): void {
  const { ground } = context.settings.layers;
  if (ground.kind !== "map") return;
  const map = placedGrid(context, "map", (grid) => context.emit("input", { kind: "map", grid }));
  context.subscribe({ ...INPUTS.map, name: ground.topic }, (cdr) => {
    const grid = new RetainedGrid(decode(GRID, cdr), "map");
    // A map that the planning thread would refuse must not replace the one kept here.
    inflationKernel(costmapOptionsOf(context.settings), grid.geometry);
    map.setGrid(grid);
  });
  if (ground.hasUpdates) {
    context.subscribe({ ...INPUTS.mapUpdates, name: `${ground.topic}_updates` }, (cdr) => {
      const patch = map.applyPatch(decode(GRID_UPDATE, cdr));
      if (patch) context.emit("input", { kind: "patch", patch });
    });
  }
  context.checks.push(() => {
    if (!map.newest) return `no map has arrived on ${context.node.resolve(ground.topic)}`;
    return map.holdsUpPlanning ? `the map cannot be placed: ${map.problem}` : undefined;
  });
}
