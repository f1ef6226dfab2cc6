import { expect, test } from "vitest";
import { decodeText } from "./decode-text";

const refuse = (line: number) => new Error(`line ${line}`);
const bytesOf = (text: string) => Buffer.from(text, "latin1");

test("Windows-1252 keeps its own signs", () => {
  expect(decodeText(bytesOf("\x93Cr\xe9\xe9e\x94 \xab\xa05\x80\xa0\xbb\r\n"), refuse)).toBe(
    "“Créée” «\xa05€\xa0»\n",
  );
});

test.each([
  ["UTF-8 with a stray byte", "Caf\xc3\xa9\r\n\xff"],
  ["Cyrillic", "a\n\xcf\xf0\xe8\xe2\xe5\xf2"],
  ["Chinese", "a\nCaf\xa8\xa6"],
])("%s is refused with its line, or else marked, and never misread", (_, text) => {
  expect(() => decodeText(bytesOf(text), refuse)).toThrow("line 2");
  expect(decodeText(bytesOf(text))).toContain("\uFFFD");
});
