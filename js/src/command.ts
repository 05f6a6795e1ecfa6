#!/usr/bin/env node
// The `tessera` command: the program itself, with this process's words, streams and signals.

import { constants } from "node:os";

import { bytesOf } from "./host.js";
import { NodeHost } from "./node/host.js";
import { crashText, startProgram } from "./runtime.js";

const EXIT_TROUBLE = 2;
const STOP_SIGNALS = ["SIGINT", "SIGTERM"] as const;

const host = new NodeHost();
const signals: number[] = [];
let wake = (): void => undefined;

function note(number: number): void {
  signals.push(number);
  wake();
}

const methods = {
  commandLine: (): string =>
    process.argv
      .slice(2)
      .map((word) => `${word}\0`)
      .join(""),
  environment: (): string =>
    Object.entries(process.env)
      .map(([name, value]) => `${name}=${value}\0`)
      .join(""),
  // Windows starts it by a script of npm's, whose path is not told.
  programName: (): string => (host.isWindows() ? "tessera" : process.argv[1]!),
  exit: (status: number): void => process.exit(status),
  catchSignals(): void {
    for (const name of STOP_SIGNALS) process.on(name, () => note(constants.signals[name]));
  },
  fakeSignal: (): void => note(constants.signals.SIGINT),
  /** With a patience of 0 it waits for good. */
  async nextSignal(milliseconds: number): Promise<number> {
    if (signals.length === 0) {
      await new Promise<void>((resolve) => {
        wake = resolve;
        if (milliseconds > 0) setTimeout(resolve, milliseconds);
      });
    }
    return signals.shift() ?? 0;
  },
  dieBy(number: number): void {
    host.tidyUp();
    for (const name of [...STOP_SIGNALS, "SIGHUP"]) process.removeAllListeners(name);
    if (!host.isWindows()) process.kill(process.pid, number);
    process.exit(128 + number);
  },
};

process.on("SIGHUP", () => methods.dieBy(constants.signals.SIGHUP));
process.on("uncaughtException", (error) => {
  host.tidyUp();
  void Promise.resolve(host.write(2, bytesOf(`${crashText(error)}\n`))).finally(() =>
    process.exit(EXIT_TROUBLE),
  );
});

// Emscripten's threads do not keep Node alive.
setInterval(() => undefined, 1 << 30);
(await startProgram(host, methods))._tessera_run_program();
