// Options as the program's flags.

/** The program's flags that change a scene, in camel case: `look: "product"`, `ground: true`. */
export interface SceneFlags {
  size?: readonly [width: number, height: number] | string;
  look?: string;
  view?: readonly [azimuth: number, elevation: number] | string;
  /** By JSON Pointer: `{"/camera/fov": 30}`. */
  set?: Readonly<Record<string, unknown>> | readonly string[];
  vars?: Readonly<Record<string, unknown>>;
  [flag: string]: unknown;
}

const REPEATED = ["set", "hide", "material", "var"];

function wordsOf(name: string, value: unknown): string[] {
  const text = (item: unknown): string => (typeof item === "object" ? JSON.stringify(item) : String(item));
  if (value === true) return [""];
  if (typeof value !== "object" || value === null) return [String(value)];
  if (!Array.isArray(value)) {
    const write = { set: JSON.stringify, vars: text }[name];
    return write ? Object.entries(value).map(([key, item]) => `${key}=${write(item)}`) : [text(value)];
  }
  if (name === "size" || name === "view") return [value.join(name === "size" ? "x" : ",")];
  return REPEATED.includes(name) ? value.map(text) : [text(value)];
}

export function flagsOf(options: SceneFlags): [string, string][] {
  return Object.entries(options)
    .filter(([, value]) => value !== undefined && value !== null && value !== false)
    .flatMap(([name, value]) => {
      const flag = name === "vars" ? "var" : name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
      return wordsOf(name, value).map((word): [string, string] => [`--${flag}`, word]);
    });
}
