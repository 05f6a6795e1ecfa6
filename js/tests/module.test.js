import assert from "node:assert/strict";
import * as fs from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { Picture, Scene, TesseraError, compare } from "tessera-render";

import { toPosix, toWindows } from "../dist/node/paths.js";
import { ROOT, TRIANGLE_OBJ, halfCovered, nativePixels, pixelAt, scratch } from "./kit.js";

const [RED, GREEN, BLUE] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
];
const dot = (rgba) => new Picture(1, 1, Uint8ClampedArray.from(rgba));
const drawn = async (...what) => (await Scene.load(...what)).render();
const COURTYARD = `${ROOT}/scenes/courtyard.json`;

test("a model has the native program's pixels, by path, URL or bytes", async () => {
  const model = `${ROOT}/scenes/assets/knot.obj`;
  const expected = nativePixels(model, "--look", "product", "--size", "80x60", "--tone-map", "aces");
  for (const source of [
    model,
    pathToFileURL(model),
    fs.readFileSync(model),
    new Blob([fs.readFileSync(model)]),
  ]) {
    const { width, height, data } = await drawn(source, { look: "product", size: [80, 60], toneMap: "aces" });
    assert.deepEqual([width, height, data], [80, 60, expected]);
  }
});

test("each frame of an animation is the native program's", async () => {
  const scene = await Scene.load(`${ROOT}/scenes/cube.json`, {
    size: "64x36",
    set: { "/camera/fov": 30 },
    threads: 1,
  });
  assert.deepEqual([scene.frames, scene.fps], [48, 24]);
  const pictures = await Promise.all([scene.render(7), scene.render({ frame: 30 })]);
  for (const [i, frame] of ["7", "30"].entries()) {
    const words = [
      `${ROOT}/scenes/cube.json`,
      "--size",
      "64x36",
      "--set",
      "/camera/fov=30",
      "--frames",
      frame,
    ];
    assert.deepEqual(pictures[i].data, nativePixels(...words));
  }
});

test("files in memory stand in for those on the disk, for their own scene alone", async (context) => {
  const folder = scratch(context);
  fs.mkdirSync(`${folder}/maps`);
  fs.writeFileSync(`${folder}/maps/paint.png`, await dot(RED).encode());
  fs.writeFileSync(`${folder}/a.json`, JSON.stringify(halfCovered({ texture: { file: "maps/paint.png" } })));
  const files = { "maps/paint.png": await dot(GREEN).encode() };
  const [given, plain] = await Promise.all([
    Scene.load(`${folder}/a.json`, { files }),
    Scene.load(`${folder}/a.json`),
  ]);
  assert.deepEqual(pixelAt(await given.render(), 1, 1), GREEN);
  assert.deepEqual(pixelAt(await plain.render(), 1, 1), RED);

  const warnings = [];
  const loose = await drawn(halfCovered({ texture: { file: "Maps/PAINT.png" } }), {
    files,
    onWarning: (text) => warnings.push(text),
  });
  assert.deepEqual([pixelAt(loose, 1, 1), pixelAt(loose, 6, 1)], [GREEN, BLUE]);
  assert.match(warnings.join(), /there is no "Maps\/PAINT.png"/);
});

test("typed arrays are a mesh and a texture, and the passes hold their geometry", async () => {
  const vertices = Float32Array.of(-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0);
  const mesh = {
    type: "mesh",
    name: "tile",
    vertices,
    faces: [
      [0, 1, 2],
      [0, 2, 3],
    ],
    uvs: new Float32Array(8),
  };
  const material = { shading: "unlit", texture: dot(RED) };
  const scene = await Scene.load({
    image: { width: 9, height: 9 },
    camera: { position: [0, 0, 5] },
    objects: [{ ...mesh, material }],
  });
  const { color, depth, part } = await scene.render({ passes: ["color", "depth", "part"] });
  assert.deepEqual(pixelAt(color, 4, 4), RED);
  assert.ok(Math.abs(depth.data[40] - 5) < 1e-5);
  assert.match(scene.parts[part.data[40]], /tile/);
  assert.deepEqual(await scene.bounds(), [
    [-1, -1, 0],
    [1, 1, 0],
  ]);

  const camera = await scene.camera();
  camera.matrix[2][3] = 8;
  assert.ok(Math.abs((await scene.render({ camera, passes: ["depth"] })).depth.data[40] - 8) < 1e-5);
  const colors = Uint8Array.of(0, 255, 0, 0, 255, 0, 0, 255, 0, 0, 255, 0);
  const painted = await drawn({
    image: { width: 9, height: 9 },
    objects: [{ ...mesh, colors, material: { shading: "unlit" } }],
  });
  assert.deepEqual(pixelAt(painted, 4, 4), GREEN);
});

test("variables hold for one picture", async () => {
  const scene = await Scene.load(halfCovered({ color: "{paint}" }, { vars: { paint: "#f00" } }));
  assert.deepEqual(pixelAt(await scene.render({ vars: { paint: "#0f0" } }), 1, 1), GREEN);
  assert.deepEqual(pixelAt(await scene.render(), 1, 1), RED);
});

test("pictures are encoded and compared", async (context) => {
  const picture = await drawn(halfCovered({ color: "#f00" }));
  const file = `${scratch(context)}/a.png`;
  fs.writeFileSync(file, await picture.encode("png"));
  const same = { differentPixels: 0, maxDifference: 0, psnr: Infinity, sameSize: true };
  for (const other of [file, await picture.encode("webp"), await picture.encode("bmp")])
    assert.deepEqual(await compare(picture, other), same);
  assert.deepEqual([...(await picture.encode("jpeg", { quality: 50 })).subarray(0, 2)], [0xff, 0xd8]);

  const darker = await drawn(halfCovered({ color: "#fa0000" }));
  const { differentPixels, maxDifference } = await compare(picture, darker);
  assert.deepEqual([differentPixels, maxDifference], [16, 5]);
  assert.equal((await compare(picture, darker, { tolerance: 5 })).differentPixels, 0);
  assert.equal((await compare(picture, dot(RED))).sameSize, false);
});

test("trouble is an error with the program's message, and the module goes on", async (context) => {
  const refuses = (promise, message) =>
    assert.rejects(promise, (error) => error instanceof TesseraError && message.test(error.message));
  await refuses(Scene.load("missing.glb"), /missing.glb: error: /);
  await refuses(
    Scene.load("a.json", { files: { "a.json": '{\n "objects": [{"type": "cub"}]}' } }),
    /a.json:2:\d+: error: .*cube/s,
  );
  await refuses(Scene.load({}, { lok: "product" }), /unknown flag "--lok".*--look/);
  await refuses(Scene.load(new Uint8Array(9)), /give a name/);
  await refuses(Scene.load(COURTYARD, { assetRoot: scratch(context) }), /outside the asset root/);
  await refuses(
    (await Scene.load({ objects: [] }, { size: [20000, 20000] })).render({ passes: ["normal"] }),
    /out of memory/,
  );
  await refuses(dot(RED).encode("gif"), /gif/);

  const scene = await Scene.load(Buffer.from(TRIANGLE_OBJ), { size: [8, 8] });
  await refuses(scene.render(1), /there is no frame 1/);
  await assert.rejects(scene.render({ size: [4, 4] }), TypeError);
  assert.equal((await scene.render()).width, 8);
  await scene.close();
  await refuses(scene.render(), /closed/);
});

test("a source in memory finds its files, and an asset root lets it in", async (context) => {
  const scene = JSON.stringify(halfCovered({ texture: { file: "paint.png" } }));
  const [paint, assetRoot] = [await dot(GREEN).encode(), pathToFileURL(scratch(context))];
  for (const [source, options] of [
    [Buffer.from(scene), { name: "deep/a.json", files: { "paint.png": paint } }],
    ["./deep/a.json", { files: { "deep/a.json": scene, "./deep/paint.png": paint } }],
    [Promise.resolve(JSON.parse(scene)), { files: { "paint.png": paint } }],
  ]) {
    for (const root of [undefined, assetRoot])
      assert.deepEqual(pixelAt(await drawn(source, { ...options, assetRoot: root }), 1, 1), GREEN);
  }
  await assert.rejects(
    Scene.load(Buffer.from("ISO-10303-21;\n#1=A;")),
    /tessera-cad.*cannot read a file in memory/,
  );
});

test("what onProgress throws comes out of the render", async () => {
  const scene = await Scene.load(COURTYARD, { size: [64, 36], subframes: 4096 });
  await assert.rejects(scene.render({ onProgress: () => assert.fail("mine") }), /mine/);
});

test("the event loop runs during a render, which a signal stops", async () => {
  const scene = await Scene.load(COURTYARD, { size: [64, 36], subframes: 4096 });
  const stopper = new AbortController();
  const shares = [];
  const onProgress = (share) => shares.push(share) === 1 && setTimeout(() => stopper.abort());
  await assert.rejects(scene.render({ signal: stopper.signal, onProgress }), { name: "AbortError" });
  assert.ok(shares.at(-1) < 1);
});

test("Windows' paths go to the WebAssembly and back", () => {
  assert.equal(toPosix("C:\\a b\\c.glb"), "/C:/a b/c.glb");
  assert.equal(toPosix("\\\\?\\D:\\a"), "/D:/a");
  assert.deepEqual(["/C:/a", "/C:", "/C:/scenes/D:/b.png", "a/b"].map(toWindows), [
    "C:/a",
    "C:/",
    "D:/b.png",
    "a/b",
  ]);
});
