/** Renders scenes and models, with no GPU or display, and the same pixels on every machine. */

export { TesseraError } from "./calls.js";
export type { SceneFlags } from "./flags.js";
export { Picture, compare } from "./picture.js";
export type { CompareOptions, Comparison, PictureFormat, PictureSource, Pixels } from "./picture.js";
export { Scene } from "./scene.js";
export type { Camera, LoadOptions, Pass, Passes, RenderOptions, SceneSource } from "./scene.js";
export type { Bytes } from "./sources.js";
