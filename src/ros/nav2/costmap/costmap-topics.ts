import { occupancyOfCosts } from "../../../costmap/costs.js";
import type { GridGeometry } from "../../../geometry/grid.js";
import type { CellBox } from "../../../geometry/types.js";
import { poseMessageOf } from "../../../messages/convert.js";
import { GRID, GRID_UPDATE } from "../../../messages/types.js";
import { writeGrid } from "../../../messages/write.js";
import { installedCodec, isInstalled } from "../../interfaces.js";
import type { Context } from "../context.js";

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
export function costmapMessage(context: Context, { width, height, metresPerCell, origin }: GridGeometry): object {
  const header = context.header();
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
export function publishCostmap(context: Context): void {
  const { publishHertz } = context.settings;
  const senders = [
    sender(context, {
      name: "global_costmap/costmap_raw",
      wholeType: COSTMAP,
      patchType: COSTMAP_UPDATE,
      whole: (geometry) => installedCodec<object>(COSTMAP).encode(costmapMessage(context, geometry)),
      patch: ({ width, height }, data) => ({ size_x: width, size_y: height, data }),
    }),
    sender(context, {
      name: "global_costmap/costmap",
      wholeType: GRID,
      patchType: GRID_UPDATE,
      whole: ({ width, height, metresPerCell: resolution, origin }) =>
        writeGrid(context.header(), {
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

function sender(context: Context, form: Form): () => void {
  const advertise = (name: string, type: string, depth: number) =>
    context.advertise({ name, type, delivery: "latched", depth });
  const wholes = advertise(form.name, form.wholeType, 1);
  // Humble has no CostmapUpdate.
  const patches = isInstalled(form.patchType) ? advertise(`${form.name}_updates`, form.patchType, 1) : undefined;
  let changed: CellBox | "everything" | undefined;
  let hadSubscribers = false;
  context.on("output", (output) => {
    if (output.kind === "grid") changed = "everything";
    else if (output.kind === "cells" && changed !== "everything")
      changed = boxAroundBoth(changed ?? output.box, output.box);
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
        header: context.header(),
        x: box.column,
        y: box.row,
        ...form.patch(box, context.costs.cut(box)),
      };
      patches.publish(installedCodec(form.patchType).encode(fields));
    }
  };
}

function boxAroundBoth(a: CellBox, b: CellBox): CellBox {
  const column = Math.min(a.column, b.column);
  const row = Math.min(a.row, b.row);
  const width = Math.max(a.column + a.width, b.column + b.width) - column;
  return { column, row, width, height: Math.max(a.row + a.height, b.row + b.height) - row };
}
