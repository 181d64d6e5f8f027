// Bundles the browser view into one HTML file, which the server sends and which reports are made from.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";

const source = join(import.meta.dirname, "../src/viewer/page");
const target = join(import.meta.dirname, "../dist/viewer");

function bundle(name) {
  const options = { entryPoints: [join(source, name)], bundle: true, minify: true, write: false };
  return buildSync({ ...options, target: ["es2022", "safari16"] }).outputFiles[0].text;
}

const hash = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
const script = bundle("main.ts");
const style = bundle("style.css");
// The browser itself then refuses any other script and any outside request.
const policy = `default-src 'none'; script-src ${hash(script)}; style-src ${hash(style)}; img-src data:; connect-src 'self'`;

const page = readFileSync(join(source, "index.html"), "utf8")
  .replace(
    "<!-- style -->",
    () => `<meta http-equiv="Content-Security-Policy" content="${policy}"><style>${style}</style>`,
  )
  .replace("<!-- script -->", () => `<script>${script}</script>`);
mkdirSync(target, { recursive: true });
writeFileSync(join(target, "page.html"), page);
