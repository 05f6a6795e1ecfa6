// The page's controls.

import type { Picture } from "tessera-render";

import { Editor, type Message, type Schema } from "./editor.js";
import { type Outcome, Preview } from "./preview.js";

const FIRST_EXAMPLE = "cube.json";
const MODEL = /\.(glb|gltf|obj|stl|ply|3mf|fbx|off|step|stp|iges|igs|dae|3ds)$/i;
const TYPING_PAUSE_MS = 200;

const element = <Kind extends HTMLElement>(id: string): Kind => document.getElementById(id) as Kind;
const examples = element<HTMLSelectElement>("example");
const mapping = element<HTMLSelectElement>("mapping");
const slider = element<HTMLInputElement>("frame");
const chooser = element<HTMLInputElement>("chooser");
const canvas = element<HTMLCanvasElement>("picture");
const progress = element<HTMLProgressElement>("progress");
const savePicture = element<HTMLButtonElement>("save-picture");

async function fetched(path: string): Promise<Response> {
  const response = await fetch(path);
  if (!response.ok) throw new Error(`${path}: error: status ${response.status}`);
  return response;
}

let path = FIRST_EXAMPLE;
let files: ReadonlyMap<string, Uint8Array> = new Map();
let shown: Picture | undefined;
let pause: number | undefined;
/** From a change until the preview is asked for it. */
let isChanging = false;

function expectChange(): void {
  window.clearTimeout(pause);
  isChanging = true;
  element("view").ariaBusy = "true";
}

function messageOf(text: string, severity: Message["severity"]): Message {
  const place = text.startsWith(`${path}:`) ? /^:(\d+):(\d+):/.exec(text.slice(path.length)) : null;
  return { severity, text, ...(place && { line: Number(place[1]), column: Number(place[2]) }) };
}

function show({ warnings, error, drawn }: Outcome): void {
  // Each error starts a line, and the lines that quote the scene are indented.
  const errors = error?.split(/\n(?=\S)/) ?? [];
  const all = [
    ...errors.map((text) => messageOf(text, "error")),
    ...warnings.map((text) => messageOf(text, "warning")),
  ];
  editor.mark(all);
  element("messages").replaceChildren(
    ...all.map(({ severity, text }) =>
      Object.assign(document.createElement("li"), { className: severity, textContent: text }),
    ),
  );
  element("view").ariaBusy = String(isChanging);
  canvas.classList.toggle("stale", !drawn);
  savePicture.disabled = !drawn;
  if (!drawn) return void (element("status").textContent = "The scene cannot be drawn.");

  const { width, height, data } = (shown = drawn.picture);
  Object.assign(canvas, { width, height })
    .getContext("2d")!
    .putImageData(new ImageData(data, width, height), 0, 0);
  element("frames").hidden = drawn.frames === 1;
  slider.max = String(drawn.frames - 1);
  element("frame-number").textContent = slider.value = String(drawn.frame);
  const threads = crossOriginIsolated ? navigator.hardwareConcurrency : 1;
  element("status").textContent =
    `${width}×${height} in ${Math.round(drawn.milliseconds)} ms, on ${threads} thread${threads > 1 ? "s" : ""}`;
}

function complain(error: unknown): void {
  isChanging = false;
  show({ warnings: [], error: String(error) });
}

const preview = new Preview((share) => {
  element("view").ariaBusy = "true";
  if (share === undefined) progress.removeAttribute("value");
  else progress.value = share;
}, show);

function draw(): void {
  window.clearTimeout(pause);
  isChanging = false;
  preview.request({ path, text: editor.text, files, mapping: mapping.value, frame: slider.valueAsNumber });
}

function open(name: string, text: string, more: [string, Uint8Array][]): void {
  [path, files, editor.text, slider.value] = [name, new Map([...files, ...more]), text, "0"];
  draw();
}

async function openExample(name: string): Promise<void> {
  expectChange();
  const bytesAt = async (file: string): Promise<[string, Uint8Array]> => [
    file,
    new Uint8Array(await (await fetched(`scenes/${file}`)).arrayBuffer()),
  ];
  const [text, assets] = await Promise.all([
    (await fetched(`scenes/${name}`)).text(),
    Promise.all(assetsOf[name]!.map(bytesAt)),
  ]);
  if (examples.value === name) open(name, text, assets);
}

/** A scene is opened, and a model gets one. Anything else is for the present scene to name. */
async function openFiles(list: File[]): Promise<void> {
  expectChange();
  const scene = list.find((file) => /\.json$/i.test(file.name));
  const model = list.find((file) => MODEL.test(file.name));
  const folder = scene || model ? "" : path.slice(0, path.lastIndexOf("/") + 1);
  const more = await Promise.all(
    list.map(async (file): Promise<[string, Uint8Array]> => [
      folder + file.name,
      new Uint8Array(await file.arrayBuffer()),
    ]),
  );
  if (!scene && !model) return open(path, editor.text, more);
  examples.value = "";
  open(
    scene?.name ?? "scene.json",
    (await scene?.text()) ??
      `{
  "image": {"width": 1280, "height": 720, "background": "#e8ebf0"},
  "camera": {"yaw": 30, "pitch": 20},
  "objects": [{"type": "mesh", "file": ${JSON.stringify(model!.name)}}]
}
`,
    more,
  );
}

function download(content: BlobPart, extension: string): void {
  const href = URL.createObjectURL(new Blob([content]));
  const name = path.slice(path.lastIndexOf("/") + 1).replace(/\.json$/i, "") + extension;
  Object.assign(document.createElement("a"), { href, download: name }).click();
  window.setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const [schema, assetsOf] = (await Promise.all(
  ["tessera/scene.schema.json", "examples.json"].map(async (file) => (await fetched(file)).json()),
)) as [Schema, Record<string, string[]>];
const editor = new Editor(element("editor"), schema, () => {
  expectChange();
  pause = window.setTimeout(draw, TYPING_PAUSE_MS);
});

examples.append(...Object.keys(assetsOf).map((name) => new Option(name.replace(/\.json$/, ""), name)));
examples.onchange = () => openExample(examples.value).catch(complain);
mapping.onchange = slider.oninput = draw;
element("open").onclick = () => chooser.click();
chooser.onchange = () =>
  openFiles([...chooser.files!])
    .catch(complain)
    .finally(() => (chooser.value = ""));
element("save-scene").onclick = () => download(editor.text, ".json");
savePicture.onclick = () => shown!.encode("png").then((png) => download(png, ".png"), complain);

for (const kind of ["dragover", "dragleave", "drop"] as const) {
  window.addEventListener(kind, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", kind === "dragover");
    if (kind === "drop") openFiles([...event.dataTransfer.files]).catch(complain);
  });
}

examples.value = FIRST_EXAMPLE;
await openExample(FIRST_EXAMPLE).catch(complain);
