// What index.ts and the worker of engine.ts say to each other. js/native/session.cpp reads `request`.

export interface Request {
  what: "load" | "render" | "bounds" | "camera" | "close" | "encode" | "compare";
  scene?: number;
  /** These two are as the user gave them, and the worker makes them absolute. */
  path?: string;
  assetRoot?: string;
  [key: string]: unknown;
}

export interface Call {
  id: number;
  request: Request;
  /** A number in the request stands for each. */
  arrays: ArrayBufferView[];
  /** By their paths from the scene's folder. A scene keeps those that it was loaded with. */
  files?: Map<string, Uint8Array>;
}

export type ToWorker = Call | { stop: number };

export interface Reply {
  id: number;
  result?: unknown;
  error?: string;
  warnings: string[];
  arrays: ArrayBuffer[];
}

export type FromWorker = Reply | { id: number; progress: number } | { crash: string };

/** One end of the line between them, in Node or in a browser. */
export interface Port<In, Out> {
  post(message: Out, transfer?: ArrayBuffer[]): void;
  listen(take: (message: In) => void, fail: (error: unknown) => void): void;
}

export interface WorkerPort extends Port<FromWorker, ToWorker> {
  /** Whether it keeps the process alive. */
  hold(isBusy: boolean): void;
  end(): void;
}

export const IS_NODE: boolean = typeof process === "object" && typeof process.versions?.node === "string";
