import type { Outcome } from "./replan.js";

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** XML 1.0 has no way at all to write most control characters. */
const escaped = (text: string): string =>
  text.replace(/[&<>"\p{Cc}\p{Cs}\ufffe\uffff]/gu, (character) => ENTITIES[character] ?? " ");

/** The JUnit XML that CI systems read: one suite for the recording, and one case for each check. */
export function junitReport(recordingName: string, outcomes: readonly Outcome[], elapsedSeconds: number): string {
  const suite = escaped(recordingName);
  const failures = outcomes.filter(({ failure }) => failure).length;
  const totals = `tests="${outcomes.length}" failures="${failures}" errors="0" time="${elapsedSeconds.toFixed(3)}"`;
  const cases = outcomes.map(({ name, failure }) => {
    const opening = `    <testcase classname="${suite}" name="${escaped(name)}" time="0"`;
    if (!failure) return `${opening}/>`;
    const text = escaped(failure.text);
    return `${opening}>\n      <failure message="${text}">${text}</failure>\n    </testcase>`;
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="wayfront replay" ${totals}>`,
    `  <testsuite name="${suite}" ${totals} skipped="0">`,
    ...cases,
    "  </testsuite>",
    "</testsuites>\n",
  ].join("\n");
}
