import { expect, test } from "vitest";
import { localPath } from "./local-path";

test.each([
  "https://example.com",
  "//example.com",
  "/\\example.com",
  "/\t/example.com",
  "/.//example.com",
  "javascript:1",
  undefined,
])("%j does not lead away from the portal", (next) => expect(localPath(next)).toBe("/"));

test("a path keeps its query", () => expect(localPath("/m/catalog?q=a%20b")).toBe("/m/catalog?q=a%20b"));
