// The WebAssembly knows only POSIX's paths. On Windows, it has C:\a as /C:/a.

export function toPosix(path: string): string {
  return path
    .replace(/^\\\\\?\\(?=[A-Za-z]:)/, "")
    .replaceAll("\\", "/")
    .replace(/^(?=[A-Za-z]:\/)/, "/");
}

/** A scene may name C:/a, which the WebAssembly puts after a folder. No other name can have a colon. */
export function toWindows(path: string): string {
  const drive = /^(?:.*[\\/])?([A-Za-z]:)(?:[\\/]|$)(.*)$/.exec(path);
  return drive ? `${drive[1]}/${drive[2]}` : path;
}
