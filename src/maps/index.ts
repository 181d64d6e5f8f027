export { type LoadedMap, loadMap } from "./load-map.js";
export { saveMap } from "./save-map.js";
