import fc from "fast-check";
import { expect, test } from "vitest";
import { parseApiVersion, sortApiVersions } from "./api-version";

test.each([
  ["1", "1.0"],
  ["01.10", "1.10"],
  ["1.1-Alpha", "1.1-alpha"],
  ["2012-02-29", "2012-02-29"],
  ["2013-08-06.1-RC1", "2013-08-06.1.0-rc1"],
  ["2013-08-06-Beta", "2013-08-06-beta"],
  ...["Alpha1", "1-", "1.0.0", "1.1-Alpha-1", "2013-02-29", "", "-1", "1.", "v1"].map((text) => [
    text,
    undefined,
  ]),
])("%j reads as %j", (text, canonical) => expect(parseApiVersion(text)?.text).toBe(canonical));

test("a status sorts before the same version without one, and numbers sort as numbers", () => {
  const sorted = ["1.0-alpha", "1.0-beta", "1.0", "1.9", "1.10", "2.0", "2013-08-06", "2013-08-06.1.0"];
  fc.assert(
    fc.property(
      fc.shuffledSubarray(sorted, { minLength: 8 }),
      (texts) => void expect(sortApiVersions(texts.map(parseApiVersion))).toEqual(sorted),
    ),
  );
});

test("the canonical text reads back as the same version", () => {
  fc.assert(
    fc.property(
      fc.stringMatching(/^(2020-0[1-9]-1[0-9]\.)?[0-9]{1,4}(\.[0-9]{1,3})?(-[a-zA-Z][a-z0-9]{0,4})?$/),
      (text) => {
        const version = parseApiVersion(text);
        expect(parseApiVersion(version.text)).toEqual(version);
      },
    ),
  );
});
