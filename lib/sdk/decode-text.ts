import { commonErrors } from "./common-errors";

const unreadable = "\uFFFD";

/**
 * Reads a text file however it was saved: UTF-8, UTF-16 or Windows-1252, with any line ends. Where it is
 * none of those, it throws what `refuse` makes of the line's number, or without that marks the bytes with U+FFFD.
 */
export function decodeText(bytes: Uint8Array, refuse?: (line: number, problem: string) => Error): string {
  const whole = decodeWhole(bytes);
  const text = (whole ?? new TextDecoder().decode(bytes)).replace(/\r\n?/g, "\n");
  if (whole !== undefined || !refuse) return text;
  const line = text.slice(0, text.indexOf(unreadable)).split("\n").length;
  throw refuse(line, "this has bytes of an unknown encoding. Save it as UTF-8.");
}

/** Like `decodeText`, but refuses bytes of an unknown encoding with the file's name and the line. */
export function decodeFile(name: string, bytes: Uint8Array): string {
  return decodeText(bytes, (line, problem) => commonErrors.InvalidFile(`${name}:${line}: ${problem}`));
}

function decodeWhole(bytes: Uint8Array): string | undefined {
  const [first, second] = bytes;
  // Without a byte-order mark, UTF-16 shows in the zero half of its first ASCII character.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) {
    return new TextDecoder("utf-16le").decode(bytes);
  }
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) {
    return new TextDecoder("utf-16be").decode(bytes);
  }
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return decodeWestern(bytes);
  }
}

/** Any bytes can be read as Windows-1252, so it is believed only where the result looks like a Western language. */
function decodeWestern(bytes: Uint8Array): string | undefined {
  // Some releases of Node read it as Latin-1 unless it is streamed, and so lose "€" and curly quotes.
  const text = new TextDecoder("windows-1252").decode(bytes, { stream: true });
  const damagedUtf8 = /[ÂÃ][^\0-\x7fÀ-ÿ]|â€|^ï»¿/;
  const otherCodePage = /[À-ÿ]{4}|[\x81\x8d\x8f\x90\x9d]|[¡-ª¬-º¼-¿×÷]{2}/;
  return damagedUtf8.test(text) || otherCodePage.test(text) ? undefined : text;
}
