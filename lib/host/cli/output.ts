import type { Command } from "commander";

/** The result on standard output: `data` for --json, and otherwise `text`. */
export function print(command: Command, data: unknown, text: string): void {
  console.log(command.optsWithGlobals().json ? JSON.stringify(data, null, 2) : text);
}

/** Progress and warnings go to standard error, so that the result can be piped. */
export function note(text: string): void {
  console.error(text);
}

export function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const all = [headings, ...rows];
  const widths = headings.map((_, column) => Math.max(...all.map((row) => row[column]?.length ?? 0)));
  return all
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}
