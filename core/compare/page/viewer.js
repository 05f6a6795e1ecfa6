"use strict";
// Names and messages reach the page through textContent alone, so they stay text.

const VERDICTS = ["error", "different", "missing", "orphan", "tolerated", "same"];
const VIEWS = {
  all: [["expected"], ["actual"], ["difference"]],
  slider: [["expected", "actual"]],
  blink: [["expected", "actual"]],
  expected: [["expected"]],
  actual: [["actual"]],
  difference: [["difference"]],
};
const CAPTIONS = {
  expected: "Expected",
  actual: "Actual",
  difference: "Difference (yellow is tolerated)",
};
const BLINK_MILLISECONDS = 500;
const MOST_ZOOM = 64;

const byId = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

const report = JSON.parse(byId("outcomes").textContent);
const pictures = [...report.pictures].sort((a, b) => VERDICTS.indexOf(a.verdict) - VERDICTS.indexOf(b.verdict));

// `zoom` is screen pixels per picture pixel, or null to fit. `centre` is the picture's point in the middle.
const state = { picture: pictures[0], view: "all", zoom: null, centre: [0, 0], blinkShowsActual: false };

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// The frames of an animation have names that differ only in a last number.
const sequenceOf = (picture) => picture.name.replace(/\d+(?=\.\w+$)/, "#");

function framesAround(picture) {
  return pictures
    .filter((other) => sequenceOf(other) === sequenceOf(picture))
    .sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
}

function pictureSize() {
  const { expected, actual } = state.picture;
  const images = all(".layer img").map((image) => ({ width: image.naturalWidth, height: image.naturalHeight }));
  const sizes = expected ? [expected, actual] : images;
  return ["width", "height"].map((side) => Math.max(1, ...sizes.map((size) => size[side])));
}

function paneSize() {
  const pane = document.querySelector(".pane");
  return pane ? [pane.clientWidth, pane.clientHeight] : [1, 1];
}

// Enlarges by whole numbers only, so that all pixels come out the same size.
function zoomToFit([width, height]) {
  const [paneWidth, paneHeight] = paneSize();
  const zoom = Math.min(paneWidth / width, paneHeight / height, MOST_ZOOM);
  return zoom > 1 ? Math.floor(zoom) : zoom;
}

// The zoom, and where in a pane the picture's top left corner lies.
function placement() {
  const size = pictureSize();
  const zoom = state.zoom ?? zoomToFit(size);
  state.centre = size.map((side, axis) => (state.zoom ? clamp(state.centre[axis], 0, side) : side / 2));
  return { zoom, corner: paneSize().map((side, axis) => Math.round(side / 2 - state.centre[axis] * zoom)) };
}

function place() {
  const { zoom, corner } = placement();
  for (const image of all(".layer img")) {
    Object.assign(image.style, {
      left: `${corner[0]}px`,
      top: `${corner[1]}px`,
      width: `${image.naturalWidth * zoom}px`,
      imageRendering: zoom >= 1 ? "pixelated" : "auto",
    });
  }
  byId("zoom").textContent = `${Math.round(zoom * 100)}%`;

  const upper = document.querySelector(".layer + .layer");
  if (upper && state.view === "slider") {
    const split = `${byId("split").value}%`;
    upper.style.clipPath = `inset(0 0 0 ${split})`;
    document.querySelector(".divider").style.left = split;
  } else if (upper) {
    upper.hidden = !state.blinkShowsActual;
    document.querySelector("figcaption").textContent = CAPTIONS[upper.hidden ? "expected" : "actual"];
  }
}

function makeLayer(role) {
  const source = state.picture.report[role];
  const absent = role === "difference" && state.picture.passed ? "No pixel differs." : "There is no such picture.";
  const content = source ? element("img", { src: source, alt: role, onload: place }) : element("p", {}, absent);
  return element("div", { className: "layer" }, content);
}

function makeFigure(roles) {
  const pane = element("div", { className: "pane" }, ...roles.map(makeLayer));
  if (state.view === "slider") pane.append(element("div", { className: "divider" }));
  followPointer(pane);
  const caption = roles.length > 1 ? "Expected on the left, actual on the right" : CAPTIONS[roles[0]];
  return element("figure", {}, element("figcaption", {}, caption), pane);
}

function titleOf(picture) {
  return picture.view ? `${picture.name} (${picture.view})` : picture.name;
}

function show() {
  const { picture, view } = state;
  Object.assign(byId("verdict"), { textContent: picture.verdict, className: `verdict ${picture.verdict}` });
  Object.assign(byId("message"), { textContent: picture.message, className: picture.verdict });
  byId("name").textContent = titleOf(picture);
  byId("accept").textContent = picture.accept ?? "";
  byId("advice").hidden = !picture.accept;
  byId("tools").hidden = !picture.report;
  byId("split").hidden = view !== "slider";
  byId("zoom-differences").disabled = !picture.bounds;

  const frames = framesAround(picture);
  byId("frames").hidden = frames.length < 2;
  byId("frame").textContent = `${frames.indexOf(picture) + 1} of ${frames.length} frames`;
  all("#list button").forEach((button, i) => button.setAttribute("aria-current", pictures[i] === picture));
  all("#views button").forEach((button) => button.setAttribute("aria-pressed", button.dataset.view === view));
  document.querySelector('[aria-current="true"]').scrollIntoView({ block: "nearest" });

  byId("stage").replaceChildren(...(picture.report ? VIEWS[view].map(makeFigure) : []));
  place();
}

// The zoom holds from frame to frame of one animation.
function select(picture) {
  if (sequenceOf(picture) !== sequenceOf(state.picture)) state.zoom = null;
  state.picture = picture;
  show();
}

function stepThrough(list, step) {
  select(list[clamp(list.indexOf(state.picture) + step, 0, list.length - 1)]);
}

function setView(view) {
  state.view = view;
  show();
}

function setZoom(zoom) {
  state.zoom = zoom;
  place();
}

// Goes to the next power of two. The point `anchor` pixels from the pane's middle stays where it is.
function stepZoom(step, anchor = [0, 0]) {
  const { zoom } = placement();
  const power = step > 0 ? Math.floor(Math.log2(zoom)) + 1 : Math.ceil(Math.log2(zoom)) - 1;
  const next = clamp(2 ** power, 1 / MOST_ZOOM, MOST_ZOOM);
  state.centre = state.centre.map((at, axis) => at + anchor[axis] / zoom - anchor[axis] / next);
  setZoom(next);
}

function zoomToDifferences() {
  if (!state.picture.bounds) return;
  const [x, y, width, height] = state.picture.bounds;
  state.centre = [x + width / 2, y + height / 2];
  setZoom(zoomToFit([width + 16, height + 16]));
}

function pan(...screenPixels) {
  const { zoom } = placement();
  state.centre = state.centre.map((at, axis) => at + screenPixels[axis] / zoom);
  setZoom(zoom);
}

function setSplit(percent) {
  byId("split").value = percent;
  place();
}

function followPointer(pane) {
  let dragged = null;
  const inPane = (event) => {
    const box = pane.getBoundingClientRect();
    return [event.clientX - box.left - pane.clientLeft, event.clientY - box.top - pane.clientTop];
  };
  pane.onpointerdown = (event) => {
    dragged = event.target;
    pane.setPointerCapture(event.pointerId);
  };
  pane.onlostpointercapture = () => (dragged = null);
  pane.onpointermove = (event) => {
    const at = inPane(event);
    if (dragged?.className === "divider") setSplit((100 * at[0]) / pane.clientWidth);
    else if (dragged) pan(-event.movementX, -event.movementY);
    const { zoom, corner } = placement();
    byId("pointer").textContent = `at ${at.map((along, axis) => Math.floor((along - corner[axis]) / zoom))}`;
  };
  pane.onwheel = (event) => {
    event.preventDefault();
    const anchor = inPane(event).map((along, axis) => along - paneSize()[axis] / 2);
    if (event.deltaY !== 0) stepZoom(-event.deltaY, anchor);
  };
}

const KEYS = {
  ArrowDown: () => stepThrough(pictures, 1),
  ArrowUp: () => stepThrough(pictures, -1),
  ArrowRight: () => stepThrough(framesAround(state.picture), 1),
  ArrowLeft: () => stepThrough(framesAround(state.picture), -1),
  ShiftArrowDown: () => pan(0, 80),
  ShiftArrowUp: () => pan(0, -80),
  ShiftArrowRight: () => pan(80, 0),
  ShiftArrowLeft: () => pan(-80, 0),
  "+": () => stepZoom(1),
  "=": () => stepZoom(1),
  "-": () => stepZoom(-1),
  0: () => setZoom(null),
  d: zoomToDifferences,
  "[": () => setSplit(byId("split").valueAsNumber - 5),
  "]": () => setSplit(byId("split").valueAsNumber + 5),
  ...Object.fromEntries(Object.keys(VIEWS).map((view, i) => [i + 1, () => setView(view)])),
};

document.onkeydown = (event) => {
  const isArrow = event.key.startsWith("Arrow");
  const action = KEYS[isArrow && event.shiftKey ? `Shift${event.key}` : event.key];
  // Some keyboards type brackets with AltGr, which counts as Control and Alt at once.
  const isShortcut = event.metaKey || event.ctrlKey !== event.altKey;
  if (!action || isShortcut || (isArrow && event.target === byId("split"))) return;
  event.preventDefault();
  action();
};

document.title = `Tessera: ${report.summary}`;
byId("summary").textContent = report.summary;
for (const picture of pictures) {
  const verdict = element("span", { className: `verdict ${picture.verdict}` }, picture.verdict);
  const button = element("button", { onclick: () => select(picture) }, verdict, titleOf(picture));
  byId("list").append(element("li", {}, button));
}
for (const button of all("#views button")) button.onclick = () => setView(button.dataset.view);
byId("zoom-in").onclick = KEYS["+"];
byId("zoom-out").onclick = KEYS["-"];
byId("zoom-fit").onclick = KEYS[0];
byId("zoom-differences").onclick = KEYS.d;
byId("earlier").onclick = KEYS.ArrowLeft;
byId("later").onclick = KEYS.ArrowRight;
byId("split").oninput = place;
window.onresize = place;
setInterval(() => {
  state.blinkShowsActual = !state.blinkShowsActual;
  if (state.view === "blink") place();
}, BLINK_MILLISECONDS);
show();
