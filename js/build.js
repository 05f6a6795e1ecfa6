// Puts the package together in dist/, and the playground in a folder that any static host can serve.
//
//   node build.js BUILD
//
// BUILD is CMake's folder for the WebAssembly. The playground goes to BUILD/playground.

import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";

import { build } from "esbuild";

const built = path.resolve(process.argv[2] ?? "../build-wasm");
const site = path.join(built, "playground");
process.chdir(path.dirname(process.argv[1] ?? "."));

/** @param {string[]} words */
const node = (...words) =>
  execFileSync(process.execPath, words, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

for (const folder of ["dist", site]) fs.rmSync(folder, { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
for (const file of ["tessera.js", "tessera.wasm"]) fs.copyFileSync(path.join(built, file), `dist/${file}`);
fs.chmodSync("dist/command.js", 0o755);
fs.writeFileSync("dist/scene.schema.json", node("dist/command.js", "schema"));
fs.cpSync(path.join(built, "libraries/share/notices"), "dist/third-party", { recursive: true });
fs.copyFileSync("../LICENSE", "dist/LICENSE");
fs.copyFileSync("../docs/javascript.md", "dist/javascript.md");

fs.cpSync("dist", path.join(site, "tessera"), {
  recursive: true,
  filter: (file) => !/(\.d\.ts|command\.js|\/node)$/.test(file),
});
fs.cpSync("../scenes", path.join(site, "scenes"), {
  recursive: true,
  filter: (file) => !/(\.py|__pycache__)$/.test(file),
});
for (const file of ["index.html", "style.css"]) fs.copyFileSync(`playground/${file}`, path.join(site, file));

/** @type {Record<string, string[]>} The files that each example reads. */
const examples = {};
const depth = (/** @type {string} */ name) => name.split("/").length;
for (const name of fs
  .readdirSync("../scenes", { recursive: true, encoding: "utf8" })
  .sort()
  .sort((a, b) => depth(a) - depth(b))) {
  if (!name.endsWith(".json")) continue;
  /** @type {string[]} */
  const files = JSON.parse(node("dist/command.js", "info", `../scenes/${name}`, "--json")).files;
  examples[name] = files.map((file) => path.relative("../scenes", file)).filter((file) => file !== name);
}
fs.writeFileSync(path.join(site, "examples.json"), JSON.stringify(examples));

const { metafile } = await build({
  absWorkingDir: process.cwd(),
  entryPoints: ["playground/page.ts"],
  outdir: site,
  bundle: true,
  minify: true,
  metafile: true,
  format: "esm",
  plugins: [
    {
      name: "playground",
      setup({ onResolve }) {
        onResolve({ filter: /^tessera-render$/ }, () => ({ path: "./tessera/index.js", external: true }));
        onResolve({ filter: /utils\/markdown$/ }, () => ({ path: path.resolve("playground/plain-text.ts") }));
      },
    },
  ],
});

// The licences of what the page's script holds.
for (const input of Object.keys(metafile.inputs)) {
  const [folder, name] = /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(input) ?? [];
  const licence = folder && fs.readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (licence) fs.cpSync(`${folder}/${licence}`, path.join(site, `third-party/${name}/${licence}`));
}
