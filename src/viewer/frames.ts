// A frame turns one scene into the next: a 32-bit length, that much JSON, then the runs of map, costs and field.
import { RunReader } from "./runs.js";
import type { Facts, Layout, Repair, Scene } from "./scene.js";

export interface FrameHeader {
  /** Present when the rasters start again from blank. */
  readonly layout?: Layout;
  /** Only those that changed. */
  readonly facts: Partial<Facts>;
  readonly repairs: readonly Repair[];
}

export const LENGTH_BYTES = 4;

/** Told which values a frame rewrote, so that only those are painted again. */
export interface RunListener {
  onCells(start: number, end: number): void;
  onField(start: number, end: number): void;
}

export function applyFrame(scene: Scene, frame: Uint8Array, listener?: RunListener): void {
  const runsOffset = LENGTH_BYTES + new DataView(frame.buffer, frame.byteOffset).getUint32(0, true);
  const header: FrameHeader = JSON.parse(new TextDecoder().decode(frame.subarray(LENGTH_BYTES, runsOffset)));
  if (header.layout) scene.resize(header.layout);
  scene.facts = { ...scene.facts, ...header.facts };
  scene.addRepairs(header.repairs);
  const reader = new RunReader(frame.subarray(runsOffset));
  reader.readChanges(scene.map, listener?.onCells);
  reader.readChanges(scene.costs, listener?.onCells);
  reader.readChanges(scene.field, listener?.onField);
}
