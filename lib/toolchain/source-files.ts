import { readdir, readFile } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { build, type Loader } from "esbuild";
import { decodeFile } from "../sdk/decode-text";

export const sourcePattern = /\.[cm]?[jt]sx?$/;

const leadingDirective =
  /^(?:\s|\/\/[^\n]*\n|\/\*(?:[^*]|\*(?!\/))*\*\/|["']use strict["'];?)*["']use (client|server)["']/;

export function directiveOf(source: string): "client" | "server" | undefined {
  return leadingDirective.exec(source)?.[1] as "client" | "server" | undefined;
}

export async function readSource(path: string): Promise<string> {
  return decodeFile(path, await readFile(path));
}

export function loaderOf(path: string): Loader {
  return path.endsWith(".tsx") ? "tsx" : /\.[cm]?ts$/.test(path) ? "ts" : "jsx";
}

/** With forward slashes, since it becomes part of the names of islands and actions. */
export function relativeName(folder: string, path: string): string {
  return relative(folder, path).split(sep).join("/");
}

export async function listSources(folder: string): Promise<string[]> {
  const names = await readdir(join(folder, "src"), { recursive: true });
  return names
    .filter((name) => sourcePattern.test(name) && !/\.(test|spec|d)\.\w+$/.test(name))
    .sort()
    .map((name) => join(folder, "src", name));
}

export async function exportsOf(path: string, source: string): Promise<string[]> {
  const stdin = { contents: source, loader: loaderOf(path), sourcefile: path };
  const { metafile } = await build({
    stdin,
    write: false,
    metafile: true,
    format: "esm",
    logLevel: "silent",
  });
  return Object.values(metafile.outputs)[0]?.exports ?? [];
}
