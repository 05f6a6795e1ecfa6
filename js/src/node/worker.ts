// Both ends of the line to the module's worker, under Node.

import { SHARE_ENV, Worker, parentPort } from "node:worker_threads";

import type { FromWorker, Port, ToWorker, WorkerPort } from "../messages.js";

export { fileURLToPath } from "node:url";

export function startWorker(): WorkerPort {
  // Such flags of the script's as --input-type would stop a worker.
  const worker = new Worker(new URL("../engine.js", import.meta.url), { execArgv: [], env: SHARE_ENV });
  return {
    post: (message) => worker.postMessage(message),
    listen: (take, fail) => worker.on("message", take).on("error", fail),
    hold: (isBusy) => (isBusy ? worker.ref() : worker.unref()),
    end: () => void worker.terminate(),
  };
}

export function portToParent(): Port<ToWorker, FromWorker> {
  return {
    post: (message, transfer) => parentPort!.postMessage(message, transfer),
    listen(take, fail) {
      parentPort!.on("message", take);
      process.on("uncaughtException", fail);
    },
  };
}
