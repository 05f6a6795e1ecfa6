// The packed package, installed outside the checkout.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";

import { ROOT, nativePixels, scratch } from "./kit.js";

const { version } = JSON.parse(fs.readFileSync(`${ROOT}/js/package.json`, "utf8"));
const PACKAGE = `${ROOT}/build/packages/tessera-render-${version}.tgz`;
const MODEL = `${ROOT}/scenes/assets/knot.obj`;

test("the installed package", async (context) => {
  const cwd = scratch(context);
  function run(program, ...words) {
    const { status, stdout, stderr } = spawnSync(program, words, { cwd, timeout: 120_000 });
    assert.equal(status, 0, `${stdout}${stderr}`);
    return stdout;
  }
  fs.writeFileSync(`${cwd}/package.json`, '{"type": "module"}');
  run("npm", "install", "--offline", PACKAGE);
  const expected = nativePixels(MODEL, "--look", "product", "--size", "80x60");

  await context.test("is at most 6 MB, and has the program's version", () => {
    assert.ok(fs.statSync(PACKAGE).size <= 6e6);
    assert.ok(String(run("npx", "--offline", "tessera", "--version")).startsWith(`tessera ${version} `));
  });

  await context.test("renders from the command line", () => {
    const words = ["render", MODEL, "--look", "product", "--size", "80x60", "-o", "-", "--format", "raw"];
    assert.deepEqual(new Uint8ClampedArray(run("npx", "--offline", "tessera", ...words)), expected);
  });

  await context.test("renders from a script, which has types and exits by itself", () => {
    fs.writeFileSync(
      `${cwd}/main.ts`,
      `import { Scene } from "tessera-render";
      const scene = await Scene.load(${JSON.stringify(MODEL)}, { look: "product", size: [80, 60] });
      const { color, depth } = await scene.render({ passes: ["color", "depth"] });
      // @ts-expect-error: only a picture can be encoded.
      void depth.encode;
      console.log(JSON.stringify([...color.data]));`,
    );
    run(
      "node",
      `${ROOT}/js/node_modules/typescript/bin/tsc`,
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2022",
      "main.ts",
    );
    assert.deepEqual(JSON.parse(run("node", "main.js")), [...expected]);
    assert.deepEqual(
      JSON.parse(run("node", "--input-type=module", "-e", fs.readFileSync(`${cwd}/main.js`, "utf8"))),
      [...expected],
    );
  });

  await context.test(
    "leaves nothing when its terminal closes, and fails when another run takes its file",
    async () => {
      async function started() {
        const words = ["render", MODEL, "--size", "16x16", "--turntable", "3000", "-o", "out/a.y4m", "-q"];
        const child = spawn(`${cwd}/node_modules/.bin/tessera`, words, { cwd, stdio: "ignore" });
        while (!fs.existsSync(draft)) await setTimeout(1);
        return child;
      }
      const draft = `${cwd}/out/.a.y4m.tessera-draft`;
      const closed = await started();
      closed.kill("SIGHUP");
      assert.deepEqual([await once(closed, "exit"), fs.readdirSync(`${cwd}/out`)], [[null, "SIGHUP"], []]);

      const robbed = await started();
      fs.rmSync(draft);
      assert.deepEqual([await once(robbed, "exit"), fs.readdirSync(`${cwd}/out`)], [[2, null], []]);
    },
  );

  await context.test("says so when it runs out of its 4 GB", () => {
    const words = [
      "--offline",
      "tessera",
      "render",
      MODEL,
      "--size",
      "23000x23000",
      "--look",
      "product",
      "-o",
      "big.png",
    ];
    const { status, stderr } = spawnSync("npx", words, { cwd, encoding: "utf8" });
    assert.deepEqual(
      [status, /error: out of memory/.test(stderr), fs.existsSync(`${cwd}/big.png`)],
      [2, true, false],
      stderr,
    );
  });
});
