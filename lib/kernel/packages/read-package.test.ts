import { randomBytes } from "node:crypto";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { Header } from "tar";
import { expect, test } from "vitest";
import { PorticoError } from "../../sdk";
import { packFiles } from "../../toolchain/pack-files";
import { readPackage } from "./read-package";

const manifest = { id: "demo", name: "Démo", version: "1.0.0", portal: "*" };
const pack = (files = {}) =>
  packFiles(
    new Map(
      Object.entries({ "manifest.json": JSON.stringify(manifest), "server.js": "", ...files }).map(
        ([name, content]) => [name, Buffer.from(content)],
      ),
    ),
  );
const withManifest = (changes) =>
  pack({ "manifest.json": JSON.stringify({ ...manifest, ...changes }, null, 2) });

function withEntry(header) {
  const block = Buffer.alloc(512);
  new Header({ size: 0, type: "File", mode: 0o644, ...header }).encode(block);
  return gzipSync(Buffer.concat([block, Buffer.alloc(1024)]));
}

test.each([
  ["text", () => Buffer.from("hello"), "not an archive"],
  ["nothing", () => Buffer.alloc(0), "not an archive"],
  ["a zip", () => Buffer.from("PK\x03\x04"), "a zip file"],
  ["gzip twice", () => gzipSync(pack()), "not an archive"],
  ["truncated", () => pack().subarray(0, 100), "truncated"],
  ["a path upwards", () => withEntry({ path: "package/../../x" }), "leaves the module's folder"],
  ["an absolute path", () => withEntry({ path: "/etc/x" }), "leaves the module's folder"],
  [
    "a symbolic link",
    () => withEntry({ path: "package/x", type: "SymbolicLink", linkpath: "/etc" }),
    "is a link",
  ],
  ["a hard link", () => withEntry({ path: "package/x", type: "Link", linkpath: "../x" }), "is a link"],
  ["too large", () => randomBytes(21 * 2 ** 20), "limit of 20 MB"],
  ["too large unpacked", () => gzipSync(Buffer.alloc(101 * 2 ** 20), { level: 1 }), "limit of 100 MB"],
  [
    "too many files",
    () => pack(Object.fromEntries(Array.from({ length: 2001 }, (_, index) => [`f${index}`, ""]))),
    "limit of 2000 files",
  ],
  ["a file that is also a folder", () => pack({ a: "", "a/b": "" }), "both a file and a folder"],
  ["no manifest", () => packFiles(new Map([["server.js", Buffer.from("")]])), "no manifest.json"],
  ["broken JSON", () => pack({ "manifest.json": '{\n"id" 1}' }), "manifest.json:2:6: not valid JSON"],
  ["a bad version", () => withManifest({ version: "one" }), 'manifest.json:4:3: "version" must be a version'],
  ["a bad id", () => withManifest({ id: "../x" }), '"id" must be lower-case'],
  ["an id that shadows a route", () => withManifest({ id: "auth" }), "which the portal uses itself"],
])("%s is refused with the cause", async (_, make, cause) => {
  await expect(readPackage(make())).rejects.toThrow(cause);
});

test.each([
  ["UTF-8 with a mark", (text) => Buffer.from(`\uFEFF${text}`)],
  ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["big-endian UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
  ["CRLF", (text) => Buffer.from(text.replaceAll("\n", "\r\n"))],
  ["Windows-1252", (text) => Buffer.from(text, "latin1")],
])("a manifest and a README in %s work", async (_, save) => {
  const read = await readPackage(
    pack({ "manifest.json": save(JSON.stringify(manifest, null, 2)), "readme.MD": save("# Café\ntext") }),
  );
  expect([read.manifest.name, read.readme]).toEqual(["Démo", "# Café\ntext"]);
});

test("a damaged archive is refused or read, and never crashes the reader", async () => {
  const whole = pack({ "README.md": "x".repeat(2000) });
  await fc.assert(
    fc.asyncProperty(fc.nat(whole.length - 1), fc.nat(255), async (index, byte) => {
      const outcome = await readPackage(Buffer.from(whole).fill(byte, index, index + 1)).catch(
        (error) => error,
      );
      expect(PorticoError.is(outcome) || outcome.manifest.id === "demo").toBe(true);
    }),
  );
});
