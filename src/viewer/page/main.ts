import { REPORT_ID } from "../protocol.js";
import { connect } from "./connection.js";
import { Display } from "./display.js";
import { listenToKeys } from "./keys.js";
import { COLOURS } from "./palette.js";
import { Player } from "./player.js";
import { listenToPointers } from "./pointer.js";
import { Tools } from "./tools.js";

for (const [name, colour] of Object.entries(COLOURS)) document.documentElement.style.setProperty(`--${name}`, colour);

const display = new Display();
const tools = new Tools();
const report = document.getElementById(REPORT_ID)?.textContent;
const player = report ? new Player(display, JSON.parse(report)) : undefined;
if (!player) connect(display, tools);
listenToPointers(display, tools);
listenToKeys(display, tools, player);
