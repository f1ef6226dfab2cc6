import { readFileSync } from "node:fs";
import { SourceMap } from "node:module";
import { sep } from "node:path";
import { memoise } from "./memoise";

const frame =
  /(?<=\(|at (?:async )?)([^()\n]*[\\/]modules[\\/]([^\\/\n]+)[\\/][^\\/\n]+[\\/]server\.js):(\d+):(\d+)/g;

const mapOf = memoise(8, (file: string): SourceMap | undefined => {
  try {
    return new SourceMap(JSON.parse(readFileSync(`${file}.map`, "utf8")));
  } catch {
    return undefined;
  }
});

function originOf(
  file: string,
  line: string,
  column: string,
): { source: string; line: number; column: number } | undefined {
  const entry = mapOf(file)?.findEntry(Number(line) - 1, Number(column) - 1);
  if (!entry || !("originalSource" in entry)) return undefined;
  return {
    source: entry.originalSource.replace(/\?.*/, ""),
    line: entry.originalLine + 1,
    column: entry.originalColumn + 1,
  };
}

/** Points the frames of modules' bundles at their authors' files. Node maps only code that it has imported. */
export function mapStack(stack: string): string {
  return stack.replace(frame, (whole, file: string, moduleId: string, line: string, column: string) => {
    const origin = originOf(file, line, column);
    return origin ? `${moduleId}${sep}${origin.source}:${origin.line}:${origin.column}` : whole;
  });
}

/** The file and line of the innermost frame that is a module's. */
export function moduleSourceLocation(stack: string): string | undefined {
  const [, file, , line = "", column = ""] = stack.matchAll(frame).next().value ?? [];
  const origin = file ? originOf(file, line, column) : undefined;
  return origin && `${origin.source}:${origin.line}`;
}
