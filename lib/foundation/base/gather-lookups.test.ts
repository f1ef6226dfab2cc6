import { expect, test } from "vitest";
import { gatherLookups } from "./gather-lookups";

test("questions of one turn share a call, and a later one never gets an answer that was under way", async () => {
  const calls: string[][] = [];
  let late: Promise<unknown> | undefined;
  const lookUp = gatherLookups(async (keys) => {
    const call = calls.push(keys);
    late ??= lookUp("a");
    return keys.filter((key) => key !== "missing").map((key) => ({ key, call }));
  });
  expect(await Promise.all([lookUp("a"), lookUp("b"), lookUp("a"), lookUp("missing")])).toEqual([
    { key: "a", call: 1 },
    { key: "b", call: 1 },
    { key: "a", call: 1 },
    undefined,
  ]);
  expect(await late).toEqual({ key: "a", call: 2 });
  expect(calls).toEqual([["a", "b", "missing"], ["a"]]);
});
