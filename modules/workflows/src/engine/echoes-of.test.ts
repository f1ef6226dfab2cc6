import fc from "fast-check";
import { expect, test } from "vitest";
import { echoesOf } from "./echoes-of";

const base64 = (text: string) => Buffer.from(text).toString("base64");
const writers = [
  (text: string) => text,
  encodeURIComponent,
  (text: string) => encodeURIComponent(text).replace(/%../g, (byte) => byte.toLowerCase()),
  (text: string) => new URL(`https://example.com/?${encodeURIComponent(text)}`).search,
  (text: string) => String(new URLSearchParams({ text })),
  (text: string) => JSON.stringify(text).replaceAll("/", "\\/"),
  (text: string) => text.replace(/\W/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`),
  (text: string) => text.replaceAll("&", "&amp;").replaceAll("'", "&#39;"),
  ...["", "a", "Bearer a"].map((before) => (text: string) => base64(`${before}${text}!`)),
];

test("a secret is found however a service writes it back, and other text is left alone", () => {
  const odd = fc.string({ unit: fc.constantFrom(..."aZ9 +/&='\"\\%é😀(.*"), maxLength: 20 });
  fc.assert(
    fc.property(odd, (text) => {
      const secret = `sk${text}0123456789`;
      for (const write of writers) expect(write(secret)).toMatch(echoesOf(secret));
      expect("An ordinary answer, 0123456789").not.toMatch(echoesOf(`${secret}x`));
    }),
  );
  expect(
    "/url?token=abcSECRETdef123".replace(echoesOf("https://example.com/url?token=abcSECRETdef123"), ""),
  ).toBe("/url?token=");
});
