import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { laserRun } from "./replay/support.js";
import { repositoryRoot } from "./support/cli.js";
import { testExamples } from "./support/docs.js";
import { dataPath, describeWithData } from "./support/shared-data.js";

/** Like most bags, it has a laser and odometry, and neither a map nor a goal. */
testExamples("README.md", (folder) => laserRun().save(join(folder, "my_bag")));

describeWithData("a real bag", () =>
  testExamples("README.md", (folder) => symlinkSync(dataPath("bags/db3_tb3_walker_schema3"), join(folder, "my_bag"))),
);

const pagesIn = (folder: string) =>
  readdirSync(join(repositoryRoot, folder)).flatMap((name) => (name.endsWith(".md") ? join(folder, name) : []));
const pages = [...pagesIn("docs"), ...pagesIn("docs/tutorials"), "docs/api/README.md", "CONTRIBUTING.md"];
const read = (path: string) => readFileSync(path, "utf8");
const anchorsOf = (path: string) =>
  [...read(path).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

it("links to every page", () => {
  expect(pages.filter((page) => !read(join(repositoryRoot, "README.md")).includes(`(${page})`))).toEqual([]);
});

it.each(["README.md", ...pages])("%s has no broken link", (page) => {
  const path = join(repositoryRoot, page);
  const broken = [...read(path).matchAll(/\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)/g)].filter(([, file, anchor]) => {
    const target = file === "" ? path : join(dirname(path), file);
    return !existsSync(target) || (anchor !== "" && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
