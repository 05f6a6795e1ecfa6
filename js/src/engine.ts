// The worker that holds the WebAssembly for the module. It serves one call at a time, each with every core.

import { Host, fill, plainPath, textOf } from "./host.js";
import { type Call, type FromWorker, IS_NODE, type Port, type Reply, type ToWorker } from "./messages.js";
import { crashText, startProgram } from "./runtime.js";

type Files = Map<string, Uint8Array>;

const waiting: Call[] = [];
const stopped = new Set<number>();
const filesOfScenes = new Map<number | undefined, Files>();
let current: (Call & { given: ArrayBuffer[] }) | undefined;

const methods = {
  request: (): string => JSON.stringify(current!.request),
  arrayBytes: (index: number): number => current!.arrays[index]!.byteLength,
  takeArray: (index: number, bytes: Uint8Array): number => fill(bytes, current!.arrays[index]!),
  giveArray: (bytes: Uint8Array): number => current!.given.push(bytes.slice().buffer) - 1,
  progress(share: number): boolean {
    port.post({ id: current!.id, progress: share });
    return stopped.has(current!.id);
  },
  reply(text: Uint8Array): void {
    const { id, given, request } = current!;
    const reply = { ...(JSON.parse(textOf(text)) as Reply), id, arrays: given };
    if (request.what === "close" || (request.what === "load" && reply.error))
      filesOfScenes.delete(request.scene);
    port.post(reply, given);
    stopped.delete(id);
    current = undefined;
    queueMicrotask(() => void serveNext());
  },
};

/** Makes the call's paths absolute, so that a later change of folder does not move a scene. */
function filesFor(host: Host, { request, files }: Call): Files {
  const plain = (path: string, folder: string): string => plainPath(folder, host.posixPath(path));
  if (request.assetRoot !== undefined) request.assetRoot = plain(request.assetRoot, host.folder());
  const names = [...(files?.keys() ?? [])];
  const isAmongFiles = names.some((name) => plain(name, "/") === plain(request.path ?? "", "/"));
  const isInMemory = request.isBytes || isAmongFiles || (request.text && names.length > 0);
  // What is in memory has to lie somewhere, and the asset root must not keep it out.
  const start = (isInMemory ? request.assetRoot : undefined) ?? host.folder();

  for (const side of [request, request.expected, request.actual] as ({ path?: string } | undefined)[]) {
    // Without `..` taken out, since a link may come before it.
    const path = side?.path === undefined ? undefined : host.posixPath(side.path);
    if (path !== undefined) side!.path = path.startsWith("/") || start === "/" ? path : `${start}/${path}`;
  }
  if (!files) return filesOfScenes.get(request.scene) ?? new Map();

  const isBeside = request.what === "load" && !request.text && (request.isBytes || !isAmongFiles);
  const folder = isBeside ? plain(`${request.path}/..`, start) : start;
  const placed = new Map([...files].map(([name, bytes]) => [plain(name, folder), bytes]));
  if (request.what === "load") filesOfScenes.set(request.scene, placed);
  return placed;
}

async function start(): Promise<{ host: Host; serve(): void }> {
  const host = IS_NODE ? new (await import("./node/host.js")).NodeHost() : new Host();
  const program = await startProgram(host, methods);
  const session = program._tessera_new_session();
  return { host, serve: () => program._tessera_serve(session, host.hasThreads) };
}

async function serveNext(): Promise<void> {
  try {
    const { host, serve } = await started;
    const call = current ? undefined : waiting.shift();
    if (!call) return;
    if (stopped.delete(call.id)) {
      port.post({ id: call.id, error: "stopped", warnings: [], arrays: [] });
      return await serveNext();
    }
    current = { ...call, given: [] };
    host.files = filesFor(host, call);
    serve();
  } catch (error) {
    port.post({ crash: crashText(error) });
  }
}

const port: Port<ToWorker, FromWorker> = IS_NODE
  ? (await import("./node/worker.js")).portToParent()
  : {
      post: (message, transfer) => postMessage(message, { transfer }),
      listen(take, fail) {
        addEventListener("message", (event: MessageEvent<ToWorker>) => take(event.data));
        addEventListener("error", fail);
      },
    };
const started = start();

port.listen(
  (message) => {
    if (!("stop" in message)) waiting.push(message);
    else if ([current, ...waiting].some((call) => call?.id === message.stop)) stopped.add(message.stop);
    void serveNext();
  },
  (error) => port.post({ crash: crashText(error) }),
);
