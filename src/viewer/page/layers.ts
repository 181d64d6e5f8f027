import { byId, make } from "./dom.js";
import { COLOURS, FIELD_RAMP } from "./palette.js";

const stripe = (colour: string) => `linear-gradient(transparent 40%, ${colour} 40% 60%, transparent 60%)`;
const dots = (colour: string) => `radial-gradient(circle, ${colour} 1.5px, transparent 2px) 0 0 / 5.3px 6px`;

/** In the order of their switches and number keys: a label and a swatch. */
const LAYERS = {
  touched: ["Cells repaired", COLOURS.touched],
  path: ["Path", stripe(COLOURS.path)],
  field: ["Cost to goal", `linear-gradient(90deg, ${FIELD_RAMP})`],
  contours: ["Contours", `repeating-radial-gradient(circle at 0 100%, transparent 0 4px, ${COLOURS.muted} 4px 5px)`],
  arrows: ["Gradient arrows", `conic-gradient(from 245deg at 100% 50%, ${COLOURS.muted} 50deg, transparent 0)`],
  scan: ["Laser scan", dots(COLOURS.sensed)],
  costs: ["Costmap", `linear-gradient(90deg, ${COLOURS.sensed} 30%, #000 30% 60%, #39424f)`],
  map: ["Map", COLOURS.wall],
  props: [
    "People and pallets",
    `radial-gradient(circle, transparent 3.5px, ${COLOURS.path} 4px 5px, transparent 5.5px)`,
  ],
} as const;

export type Layer = keyof typeof LAYERS;

export class LayerSwitches {
  readonly #switches = new Map<string, HTMLInputElement>();

  constructor(onChange: () => void) {
    for (const [layer, [text, swatch]] of Object.entries(LAYERS)) {
      const input = Object.assign(make("input"), { type: "checkbox", checked: true, onchange: onChange });
      const sample = make("i");
      sample.style.background = swatch;
      this.#switches.set(layer, input);
      const label = Object.assign(make("label", sample, make("span", text), input), { id: `layer-${layer}` });
      label.title = `Key ${this.#switches.size}`;
      byId("layers").append(label);
    }
  }

  isOn(layer: Layer): boolean {
    return this.#switches.get(layer)?.checked ?? false;
  }

  toggle(index: number): void {
    [...this.#switches.values()][index]?.click();
  }
}
