// The playground and the module in Chromium, from a static host of the test's own. With TESSERA_SCREENSHOTS, the
// page is pictured into that folder.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { createServer } from "node:http";
import * as path from "node:path";
import { test } from "node:test";

import { chromium } from "playwright-core";
import { compare } from "tessera-render";

import { ROOT, TRIANGLE_OBJ, halfCovered, nativePixels, scratch } from "./kit.js";

const SITE = `${ROOT}/build-wasm/playground`;
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

async function openPlayground(context, isIsolated, viewport = { width: 1280, height: 720 }) {
  const server = createServer(({ url }, response) => {
    const file = path.join(SITE, url.replace(/^\/sub/, "").replace(/\/$/, "/index.html"));
    const type = TYPES[path.extname(file)] ?? "application/octet-stream";
    response.writeHead(fs.existsSync(file) ? 200 : 404, {
      "Content-Type": type,
      ...(isIsolated && ISOLATION),
    });
    response.end(fs.existsSync(file) ? fs.readFileSync(file) : "");
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const executablePath = execFileSync("sh", ["-c", 'command -v "${TESSERA_BROWSER:-chromium}"'], {
    encoding: "utf8",
  }).trim();
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  const page = await browser.newPage({ viewport });
  const origin = `http://127.0.0.1:${server.address().port}`;
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on(
    "request",
    (request) => (request.url().includes(origin) && request.method() === "GET") || faults.push(request.url()),
  );
  context.after(async () => {
    await browser.close();
    server.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(`${origin}/sub/`);
  await settled(page);
  return page;
}

const settled = (page) => page.waitForSelector('#view[aria-busy="false"]', { timeout: 120_000 });

async function shown(page) {
  await settled(page);
  return Buffer.from((await page.$eval("#picture", (canvas) => canvas.toDataURL())).split(",")[1], "base64");
}

async function expectShown(page, [width, height], ...words) {
  assert.equal(
    (await compare(await shown(page), { width, height, data: nativePixels(...words) })).differentPixels,
    0,
  );
}

async function type(page, text) {
  await page.click(".cm-content");
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.insertText(text);
}

async function picture(page, name) {
  if (process.env.TESSERA_SCREENSHOTS)
    await page.screenshot({ path: `${process.env.TESSERA_SCREENSHOTS}/${name}.png`, fullPage: true });
}

for (const isIsolated of [false, true]) {
  test(`stored hashes hold in a page that is ${isIsolated ? "" : "not "}isolated`, async (context) => {
    const page = await openPlayground(context, isIsolated);
    assert.equal(await page.evaluate(() => crossOriginIsolated), isIsolated);
    const archives = {
      fixed: "version-1.0",
      models: "version-1.0",
      added: "keys-1.1",
      traced: "version-1.1",
      random: "keys-1.2",
    };
    for (const [list, archive] of Object.entries(archives)) {
      const folder = scratch(context);
      execFileSync("tar", ["xf", `${ROOT}/tests/releases/${archive}.tar.xz`], { cwd: folder });
      const lines = fs.readFileSync(`${ROOT}/tests/releases/${list}.txt`, "utf8").trim().split("\n");
      for (const [name, hash] of lines
        .slice(isIsolated ? 5 : 0)
        .slice(0, 5)
        .map((line) => line.split(" "))) {
        const { files } = JSON.parse(
          execFileSync(`${ROOT}/build/tessera`, ["info", `${name}.json`, "--json"], {
            cwd: folder,
            stdio: "pipe",
          }),
        );
        const given = [`${name}.json`, ...files].map((file) => {
          const whole = path.resolve(folder, file);
          return [path.relative(folder, whole), fs.readFileSync(whole, "base64")];
        });
        const frames = await page.evaluate(async (given) => {
          const { Scene } = await import("./tessera/index.js");
          const files = new Map(
            given.map(([file, text]) => [file, Uint8Array.from(atob(text), (c) => c.charCodeAt(0))]),
          );
          const scene = await Scene.load(given[0][0], { files });
          return [(await scene.render(0)).data.join(), (await scene.render(2)).data.join()].join();
        }, given);
        assert.equal(
          createHash("sha256")
            .update(Uint8Array.from(frames.split(",")))
            .digest("hex")
            .slice(0, 16),
          hash,
          name,
        );
      }
    }
  });
}

test("the playground", async (context) => {
  const page = await openPlayground(context, true);
  const folder = scratch(context);

  await context.test("shows the frame of its slider, under the chosen mapping", async () => {
    await page.fill("#frame", "9");
    await page.selectOption("#mapping", "affine");
    await expectShown(page, [640, 360], `${ROOT}/scenes/cube.json`, "--frames", "9", "--mapping", "affine");
    await page.selectOption("#mapping", "");
  });

  await context.test("opens an example with its textures", async () => {
    await page.selectOption("#example", "showpiece.json");
    await expectShown(page, [1920, 1080], `${ROOT}/scenes/showpiece.json`);
    await picture(page, "example");
  });

  await context.test("draws what is typed, and saves it", async () => {
    fs.writeFileSync(`${folder}/a.json`, JSON.stringify(halfCovered({ color: "#f00" })));
    await type(page, fs.readFileSync(`${folder}/a.json`, "utf8"));
    await expectShown(page, [8, 4], `${folder}/a.json`);
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save-picture")]);
    assert.equal((await compare(await download.path(), await shown(page))).differentPixels, 0);
  });

  await context.test("marks an error at its line, as text", async () => {
    await type(page, '// A "comment" {\n{"objects": [\n{"type": "<b>cub"}\n]}');
    await settled(page);
    assert.match(await page.textContent("#messages"), /:3:10: error: .*<b>cub/);
    assert.equal(await page.textContent(".cm-lintRange-error"), '"<b>cub"');
    await picture(page, "error");
  });

  await context.test("completes keys from the schema", async () => {
    await type(page, '// A "comment" {\n{"image": {}}');
    for (const key of ["ArrowLeft", "ArrowLeft", '"', "t", "o"]) await page.keyboard.press(key);
    await page.waitForSelector(".cm-completionLabel:text('tone_map')");
    await picture(page, "completion");
  });

  await context.test("takes a model that is dropped on it", async () => {
    const dataTransfer = await page.evaluateHandle((text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], "my wedge.obj"));
      return transfer;
    }, TRIANGLE_OBJ);
    await page.dispatchEvent(".cm-content", "drop", { dataTransfer });
    await page.waitForSelector(".cm-content:has-text('my wedge.obj')");
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save-scene")]);
    await download.saveAs(`${folder}/scene.json`);
    fs.writeFileSync(`${folder}/my wedge.obj`, TRIANGLE_OBJ);
    await expectShown(page, [1280, 720], `${folder}/scene.json`);
  });
});

test("the playground fits a phone", async (context) => {
  const page = await openPlayground(context, false, { width: 360, height: 740 });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  await expectShown(page, [640, 360], `${ROOT}/scenes/cube.json`, "--frames", "0");
  await picture(page, "phone");
});
