import { commonErrors } from "../../sdk/common-errors";
import { decodeFile } from "../../sdk/decode-text";
import type { PorticoError } from "../../sdk/portico-error";

const blankOrComment = /[ \t]*(?:#[^\n]*)?(?:\n|$)/y;
const assignment =
  /[ \t]*(?:export[ \t]+)?([\w.-]+)[ \t]*=[ \t]*(?:"([^"]*)"|'([^']*)'|([^"'\s][^\n]*?)?)(?:[ \t]+#[^\n]*)?[ \t]*(?:\n|$)/y;

/** Reads a `.env` file. Node's own reader passes over a broken line in silence, and cuts a password at "#". */
export function parseEnvFile(bytes: Uint8Array, knownNames: readonly string[]): Record<string, string> {
  const refuseLine = (line: number, problem: string): PorticoError =>
    commonErrors.InvalidFile(`.env:${line}: ${problem}`);
  const text = decodeFile(".env", bytes);
  const values = new Map<string, string>();
  for (let offset = 0; offset < text.length; ) {
    const refuse = (problem: string): PorticoError =>
      refuseLine(text.slice(0, offset).split("\n").length, problem);
    blankOrComment.lastIndex = offset;
    assignment.lastIndex = offset;
    const [line, name, doubleQuoted, singleQuoted, bare = ""] =
      blankOrComment.exec(text) ?? assignment.exec(text) ?? [];
    if (line === undefined) throw refuse("this is not NAME=value. Check the equals sign and the quotes.");
    if (name?.startsWith("PORTICO_") && !knownNames.includes(name))
      throw refuse(`"${name}" is not a known setting. Check its spelling.`);
    if (name) values.set(name, doubleQuoted ?? singleQuoted ?? bare);
    offset += line.length;
  }
  return Object.fromEntries(values);
}
