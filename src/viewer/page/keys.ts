import type { Detail } from "../protocol.js";
import type { Display } from "./display.js";
import { byId, setRows } from "./dom.js";
import type { Player } from "./player.js";
import type { Tools } from "./tools.js";

const ZOOM_STEP = 1.4;
const PAN_PIXELS = 20;
const ARROWS: Record<string, [right: number, down: number]> = {
  arrowleft: [1, 0],
  arrowright: [-1, 0],
  arrowup: [0, 1],
  arrowdown: [0, -1],
};

const VIEW_KEYS: Detail[] = [
  ["Arrows", "pan, and aim"],
  ["+  −  F", "zoom, fit"],
  ["1 to 9", "layers"],
];
const REPORT_KEYS: Detail[] = [
  ["Space", "play, pause"],
  [",  .", "step a frame"],
  ["[  ]", "step an event"],
];
const LIVE_KEYS: Detail[] = [
  ["G  W  E  V", "goal, wall, erase, pan"],
  ["Enter", "use the tool"],
  ["Shift + arrows", "draw or erase"],
  ["P", "switch planner"],
  ["Space", "pause"],
];

/** The keyboard, and the zoom buttons that share its actions. */
export function listenToKeys(display: Display, tools: Tools, player?: Player): void {
  const { camera, canvas } = display;
  const aim = () => camera.toWorld(camera.middle);
  const actions: Record<string, (() => void) | undefined> = {
    "+": () => camera.zoom(ZOOM_STEP),
    "=": () => camera.zoom(ZOOM_STEP),
    "-": () => camera.zoom(1 / ZOOM_STEP),
    f: () => Object.assign(camera, { isFitted: true }),
    g: () => tools.choose("goal"),
    w: () => tools.choose("wall"),
    e: () => tools.choose("erase"),
    v: () => tools.choose("pan"),
    p: () => tools.switchPlanner(),
    enter: () => display.pointer === "middle" && tools.use(aim()),
    escape: () => Object.assign(display, { pointer: undefined }),
    " ": () => (player ?? tools).togglePause(),
    ",": () => player?.stepFrame(-1),
    ".": () => player?.stepFrame(1),
    "[": () => player?.stepMark(-1),
    "]": () => player?.stepMark(1),
  };

  function moveAim([right, down]: [number, number], draws: boolean): void {
    const from = aim();
    camera.pan(right * PAN_PIXELS, down * PAN_PIXELS);
    if (draws) tools.use(from, aim());
    canvas.focus();
    display.pointer = "middle";
  }

  document.onkeydown = (event) => {
    const key = event.key.toLowerCase();
    const target = event.target as HTMLElement;
    const isControlsOwn =
      key in ARROWS
        ? target.matches("select, [type=range]")
        : [" ", "enter"].includes(key) && target.matches("button, select, summary, [type=checkbox]");
    if (event.ctrlKey || event.metaKey || event.altKey || isControlsOwn) return;
    if (key in ARROWS) moveAim(ARROWS[key], event.shiftKey && tools.draws);
    else if (/^[1-9]$/.test(key)) display.layers.toggle(Number(key) - 1);
    else if (actions[key]) actions[key]();
    else return;
    event.preventDefault();
    display.redraw();
  };

  for (const [id, key] of Object.entries({ "zoom-in": "+", "zoom-out": "-", fit: "f" })) {
    byId(id).onclick = () => {
      actions[key]?.();
      display.redraw();
    };
  }
  setRows("keys", [...VIEW_KEYS, ...(player ? REPORT_KEYS : LIVE_KEYS)]);
}
