import { expect, test } from "vitest";
import { loadIcon } from "./load-icon";

test("an icon's shapes are read from Lucide's private data", async () => {
  expect(await loadIcon("circle")).toEqual([["circle", expect.objectContaining({ cx: "12", r: "10" })]]);
});

test.each(["no-such-icon", "constructor", null])("%s gets the fallback", async (name) => {
  expect(await loadIcon(name)).toEqual(await loadIcon("puzzle"));
});
