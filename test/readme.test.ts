import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { drawGrid, RecordingBuilder } from "../src/testing/index.js";
import { repositoryRoot } from "./support/cli.js";
import { testExamples } from "./support/docs.js";

testExamples("README.md", (folder) => {
  const hall = drawGrid(["#######", "#S.a.G#", "#..#..#", "#.....#", "#######"]);
  const run = new RecordingBuilder().map(hall).pose(hall.at("S")).goal(hall.at("G"));
  return run.at(2).patch(hall.close("a")).save(join(folder, "my_bag"));
});

const pages = readdirSync(join(repositoryRoot, "docs")).filter((name) => name.endsWith(".md"));
const read = (path: string) => readFileSync(path, "utf8");
const anchorsOf = (path: string) =>
  [...read(path).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

it("links to every page", () => {
  expect(pages.filter((page) => !read(join(repositoryRoot, "README.md")).includes(`(docs/${page})`))).toEqual([]);
});

it.each(["README.md", ...pages.map((page) => `docs/${page}`)])("%s has no broken link", (page) => {
  const path = join(repositoryRoot, page);
  const broken = [...read(path).matchAll(/\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g)].filter(([, file, anchor]) => {
    const target = file === "" ? path : join(dirname(path), file);
    return !existsSync(target) || (anchor !== "" && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
