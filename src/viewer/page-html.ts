import { readFileSync } from "node:fs";
import { REPORT_ID, type ReportData } from "./protocol.js";

/** The page as one file, built by scripts/build-page.mjs. With a report's data it needs no server. */
export function pageHtml(report?: ReportData): string {
  // The same file whether this module runs from src/ or from dist/.
  const page = readFileSync(new URL("../../dist/viewer/page.html", import.meta.url), "utf8");
  if (!report) return page;
  // With no "<" left, no name from a recording can end the element.
  const json = JSON.stringify(report).replaceAll("<", "\\u003c");
  return page.replace("<!-- report -->", () => `<script type="application/json" id="${REPORT_ID}">${json}</script>`);
}
