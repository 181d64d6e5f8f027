import { occupancyOfCosts } from "../../costmap/costs.js";
import type { GridGeometry } from "../../geometry/grid.js";
import type { CellBox } from "../../geometry/types.js";
import { poseMessageOf } from "../../messages/convert.js";
import { GRID, GRID_UPDATE } from "../../messages/types.js";
import { writeGrid } from "../../messages/write.js";
import type { ServerContext } from "./context.js";

const COSTMAP = "nav2_msgs/msg/Costmap";
const COSTMAP_UPDATE = "nav2_msgs/msg/CostmapUpdate";

interface Form {
  readonly name: string;
  readonly wholeType: string;
  readonly patchType: string;
  whole(geometry: GridGeometry): Uint8Array;
  patch(box: CellBox, costs: Uint8Array): object;
}

/** The costs as a nav2_msgs/Costmap. */
export function costmapMessage(context: ServerContext, { width, height, metresPerCell, origin }: GridGeometry): object {
  const header = context.frames.header();
  const metadata = {
    map_load_time: header.stamp,
    update_time: header.stamp,
    layer: "master",
    resolution: metresPerCell,
    size_x: width,
    size_y: height,
    origin: poseMessageOf(origin),
  };
  return { header, metadata, data: context.costs.costs };
}

/** Publishes the global costmap in Nav2's two forms, each only while it has a subscriber. */
export function publishCostmap(context: ServerContext): void {
  const { publishHertz } = context.settings;
  const senders = [
    sender(context, {
      name: "global_costmap/costmap_raw",
      wholeType: COSTMAP,
      patchType: COSTMAP_UPDATE,
      whole: (geometry) => context.handle.bus.codecOf<object>(COSTMAP).encode(costmapMessage(context, geometry)),
      patch: ({ width, height }, data) => ({ size_x: width, size_y: height, data }),
    }),
    sender(context, {
      name: "global_costmap/costmap",
      wholeType: GRID,
      patchType: GRID_UPDATE,
      whole: ({ width, height, metresPerCell: resolution, origin }) =>
        writeGrid(context.frames.header(), {
          info: { width, height, resolution, origin: poseMessageOf(origin) },
          data: occupancyOfCosts(context.costs.costs),
        }),
      patch: ({ width, height }, costs) => ({ width, height, data: occupancyOfCosts(costs) }),
    }),
  ];
  if (publishHertz === 0) return;
  // The forms take turns, so that a request never waits behind both.
  let turn = 0;
  context.whileActive(1 / (publishHertz * senders.length), () => senders[turn++ % senders.length]());
}

function sender(context: ServerContext, form: Form): () => void {
  if (!context.handle.bus.hasType(form.wholeType)) return () => {};
  const advertise = (name: string, type: string, depth: number) =>
    context.handle.advertise({ name, type, delivery: "latched", depth });
  const wholes = advertise(form.name, form.wholeType, 1);
  // Humble has no CostmapUpdate.
  const patches = context.handle.bus.hasType(form.patchType)
    ? advertise(`${form.name}_updates`, form.patchType, 1)
    : undefined;
  let changed: CellBox | "everything" | undefined;
  let hadSubscribers = false;
  context.core.on("output", (output) => {
    if (output.kind === "grid") changed = "everything";
    else if (output.kind === "cells" && changed !== "everything") {
      changed = boxAroundCells(output.cells, context.costs.geometry?.width ?? 1, changed);
    }
  });
  return () => {
    const { geometry } = context.costs;
    if (!geometry) return;
    const box = changed;
    changed = undefined;
    const hasSubscribers = wholes.hasSubscribers();
    const isWholeDue =
      context.settings.alwaysSendsFullCostmap || !hadSubscribers || box === "everything" || (box && !patches);
    hadSubscribers = hasSubscribers;
    if (hasSubscribers && isWholeDue) wholes.publish(form.whole(geometry));
    else if (typeof box === "object" && patches?.hasSubscribers()) {
      const fields = {
        header: context.frames.header(),
        x: box.column,
        y: box.row,
        ...form.patch(box, context.costs.cut(box)),
      };
      patches.publish(context.handle.bus.codecOf(form.patchType).encode(fields));
    }
  };
}

/** The cells are in row-major order. */
function boxAroundCells(cells: Int32Array, gridWidth: number, earlier: CellBox | undefined): CellBox {
  const { column = Infinity, row = Infinity, width = 0, height = 0 } = earlier ?? {};
  let [left, right] = [column, earlier ? column + width - 1 : 0];
  for (const cell of cells) {
    left = Math.min(left, cell % gridWidth);
    right = Math.max(right, cell % gridWidth);
  }
  const bottom = Math.min(row, Math.floor(cells[0] / gridWidth));
  const top = Math.max(earlier ? row + height - 1 : 0, Math.floor(cells[cells.length - 1] / gridWidth));
  return { column: left, row: bottom, width: right - left + 1, height: top - bottom + 1 };
}
