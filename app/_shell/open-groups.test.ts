import { expect, test } from "vitest";
import { findFolded, readChoices, writeChoices } from "./open-groups";

const link = (isActive = false) => ({ id: "link", title: "", href: "/", icon: null, isActive, children: [] });
const group = (id: string, size: number, isActive = false) => ({
  ...link(),
  id,
  href: null,
  children: Array.from({ length: size }, () => link(isActive)),
});
const menu = (active = "") => [
  link(),
  ...["work", "platform", "access"].map((id) => group(id, 8, id === active)),
];

test("groups fold from the bottom until the menu fits, the reader's choice wins, and the current page stays in sight", () => {
  expect([...findFolded([link(), group("platform", 8)], new Map())]).toEqual([]);
  expect([...findFolded(menu(), new Map())]).toEqual(["access", "platform"]);
  const choices = readChoices(
    writeChoices(
      new Map([
        ["work", false],
        ["access", true],
      ]),
    ),
  );
  expect([...findFolded(menu(), choices)]).toEqual(["work", "platform"]);
  expect([...findFolded(menu("work"), choices)]).toEqual(["platform"]);
});
