import fc from "fast-check";
import { expect, test } from "vitest";
import { pastedForms, refusedForms } from "../../../../test-support/connection-forms";
import { PorticoError } from "../../../sdk";
import { parseConnectionString } from "./parse-connection-string";

const acme = {
  servers: [{ host: "127.0.0.1", port: 5544 }],
  database: "acme",
  user: "app",
  password: "p@ss w;rd",
};

test.each(pastedForms(5544, "acme", "app"))("%s", (text) => {
  for (const padded of [text, `  ${text} `, `\n${text}\r\n`])
    expect(parseConnectionString(padded)).toMatchObject(acme);
});

test.each(refusedForms)("%s is refused", (text, cause) => {
  expect(() => parseConnectionString(text)).toThrow(cause);
  expect(() => parseConnectionString(text)).not.toThrow("secret");
});

test.each([
  ["postgres://a@h/d?sslmode=verify-full", { sslMode: "verify-full" }],
  ["Host=h;Database=d;Username=a;SSL Mode=VerifyCA", { sslMode: "verify-ca" }],
  [
    "host=h dbname=d user=a sslmode=require connect_timeout=3",
    { sslMode: "require", options: { connect_timeout: "3" } },
  ],
  [
    "Host=h;Database=d;Username=a;Pooling=true;Maximum Pool Size=9;Include Error Detail=true",
    { sslMode: "prefer" },
  ],
  [
    "postgres://a@[::1]:6000/My%20Caf%C3%A9-DB",
    { servers: [{ host: "::1", port: 6000 }], database: "My Café-DB" },
  ],
  ["Host=::1;Database=d;Username=a", { servers: [{ host: "::1", port: 5432 }] }],
])("%s keeps its meaning", (text, meaning) => expect(parseConnectionString(text)).toMatchObject(meaning));

test("any password survives each way of writing it", () => {
  const passwords = fc.string({ unit: "grapheme", minLength: 1 }).filter((text) => !/pass/i.test(text));
  fc.assert(
    fc.property(passwords, (password) => {
      const forms = [
        `postgres://a:${encodeURIComponent(password)}@h/d`,
        `host=h dbname=d user=a password='${password.replace(/['\\]/g, "\\$&")}'`,
        `Host=h;Database=d;Username=a;Password="${password.replaceAll('"', '""')}"`,
      ];
      for (const form of forms) expect(parseConnectionString(form).password).toBe(password);
    }),
  );
});

test("any text is read or refused, and nothing else", () => {
  const pieces = fc.array(
    fc.constantFrom(
      "postgres://",
      "host=",
      "Host=",
      ";",
      " ",
      "'",
      '"',
      "%",
      "@",
      ":",
      "/",
      "?",
      "[",
      "a",
      "=",
      "\\",
    ),
  );
  fc.assert(
    fc.property(pieces, (parts) => {
      try {
        expect(parseConnectionString(parts.join("")).database).not.toBe("");
      } catch (error) {
        expect(PorticoError.is(error)).toBe(true);
      }
    }),
  );
});
