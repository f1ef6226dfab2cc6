import fc from "fast-check";
import { expect, test } from "vitest";
import { parseEnvFile } from "./parse-env-file";

const parse = (text: string) => parseEnvFile(Buffer.from(text), []);

test("comments, export, spaces and a # inside a value", () => {
  expect(parse('# note\n\nexport A = p#ss word # why\nB=\nC=Host=a;Password="x y"')).toEqual({
    A: "p#ss word",
    B: "",
    C: 'Host=a;Password="x y"',
  });
});

test("any quoted value comes back whole", () => {
  const value = fc.string({ unit: "grapheme" }).filter((text) => !text.includes("'"));
  fc.assert(
    fc.property(
      value,
      value,
      (a, b) => void expect(parse(`A='${a}'\r\nB='${b}\n${a}'`)).toEqual({ A: a, B: `${b}\n${a}` }),
    ),
  );
});
