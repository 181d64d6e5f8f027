import type { Point } from "../../geometry/types.js";
import type { Display } from "./display.js";
import type { Tools } from "./tools.js";

/** A press that strays less than this is a click. */
const CLICK_PIXELS = 6;

const gap = (a: Point, b: Point) => Math.hypot(a.x - b.x, a.y - b.y);

/** Mouse, pen and touch. One pointer uses the tool or pans; two pan and zoom. */
export function listenToPointers(display: Display, tools: Tools): void {
  const { canvas, camera } = display;
  const pressed = new Map<number, Point>();
  let gesture: "click" | "draw" | "pan" = "click";
  const pixelOf = (event: MouseEvent) => ({ x: event.offsetX, y: event.offsetY });

  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pixelOf(event));
    gesture = pressed.size > 1 || event.button !== 0 ? "pan" : "click";
  };

  canvas.onpointermove = (event) => {
    const [from, to] = [pressed.get(event.pointerId), pixelOf(event)];
    display.pointer = from ? undefined : to;
    display.redraw();
    if (!from || (gesture === "click" && gap(from, to) < CLICK_PIXELS)) return;
    if (gesture === "click") gesture = tools.draws ? "draw" : "pan";
    pressed.set(event.pointerId, to);
    const other = [...pressed.values()].find((pixel) => pixel !== to);
    if (gesture === "draw") tools.use(camera.toWorld(from), camera.toWorld(to));
    else if (!other) camera.pan(to.x - from.x, to.y - from.y);
    else {
      camera.pan((to.x - from.x) / 2, (to.y - from.y) / 2);
      camera.zoom(Math.max(1, gap(to, other)) / Math.max(1, gap(from, other)), {
        x: (to.x + other.x) / 2,
        y: (to.y + other.y) / 2,
      });
    }
  };

  canvas.onpointerup = (event) => {
    if (!pressed.delete(event.pointerId) || gesture !== "click") return;
    tools.use(camera.toWorld(pixelOf(event)));
    // A finger cannot hover, so a tap shows the values.
    display.pointer = pixelOf(event);
    display.redraw();
  };

  canvas.onpointercancel = (event) => pressed.delete(event.pointerId);
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.onpointerleave = (event) => {
    if (event.pointerType !== "touch") display.pointer = undefined;
    display.redraw();
  };

  const onWheel = (event: WheelEvent) => {
    event.preventDefault();
    // A pinch on a trackpad arrives as small steps with the control key.
    const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 30) * (event.ctrlKey ? 5 : 1);
    camera.zoom(Math.exp(-Math.max(-200, Math.min(200, pixels)) / 500), pixelOf(event));
    display.redraw();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
}
