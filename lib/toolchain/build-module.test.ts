import { expect, test } from "vitest";
import { buildSpec, makeModule } from "../../test-support/make-module";
import { confine } from "./compile-styles";

const withClient = (source: string, more = {}) => ({
  id: "demo",
  source: 'import { Widget } from "./widget";',
  component: 'pages: { "/": { component: Widget, permission: "anonymous" } }',
  files: {
    "src/widget.tsx": `"use client";\n${source}\nexport const Widget = () => String(thing);`,
    ...more,
  },
});
const withServer = (source: string) => ({
  id: "demo",
  source: `${source}\nexport { thing };`,
  component: "",
});

test.each([
  [withClient('import thing from "node:fs";'), /"node:fs" is server code.*src\/widget\.tsx:2/s],
  [
    withClient('import { thing } from "./data";', {
      "src/data.ts": 'export { defineDatabase as thing } from "portico-portal/sdk";',
    }),
    /is server code.*src\/data\.ts:1/s,
  ],
  [
    withServer('import thing from "next/image";'),
    /does not supply "next\/image"\. On the server it supplies react/,
  ],
  [withServer('import thing from "not-installed";'), /Add it with npm install/],
  [withServer('import { useQuery as thing } from "@tanstack/react-query";'), /client components only/],
  [withServer('async function thing() {\n  "use server";\n}'), /inline "use server"/],
  [
    withServer('import { HistoryPane } from "portico-portal/ui"; const thing = <HistoryPane />;'),
    /HistoryPane.*Did you mean.*HistoryPanel/s,
  ],
  [
    withServer('import { useState as thing } from "react";'),
    /Start this file with "use client".*index\.tsx:4/s,
  ],
  [withServer("const thing = ;"), /src\/index\.tsx:4:14/],
  [{ id: "demo", manifest: { dependancies: {} } }, /manifest\.json:1:\d+: "dependancies" is not a known key/],
])("a build that cannot work says what to do: %#", async (spec, message) => {
  await expect(buildSpec(spec)).rejects.toThrow(message);
});

test("an action's code stays out of the client bundle", async () => {
  const action =
    '"use server"; import { defineAction } from "portico-portal/sdk"; export const thing = defineAction({ permission: "anonymous", run: () => "server secret" });';
  const { files } = await buildSpec(
    withClient('import { thing } from "./actions";', { "src/actions.ts": action }),
  );
  expect(["server.js", "client.js"].map((name) => files.get(name).includes("server secret"))).toEqual([
    true,
    false,
  ]);
});

test.each([
  ["alter table a drop column b;", 1],
  ['ALTER TABLE "a" RENAME TO "b";', 1],
  ["-- drop table later\nalter table a alter b drop not null, add c text default 'drop table x';", 0],
])("%s gives %i warnings", async (text, count) => {
  expect((await buildSpec({ id: "demo", files: { "migrations/1.sql": text } })).warnings).toHaveLength(count);
});

test("the same source gives the same package", async () => {
  const spec = withClient('const thing = <p className="p-4" />;');
  expect((await makeModule(spec)).equals(await makeModule(spec))).toBe(true);
});

test.each([
  [".p-4:hover", ".p-4:where(.s):hover"],
  [":where(.space-y-2>:not(:last-child))", ":where(.space-y-2:where(.s)>:not(:last-child))"],
  ["body,.a .b", ":where(.s) body,.a:where(.s) .b"],
])("the selector %s cannot reach the shell", (selector, confined) =>
  expect(confine(selector, "s")).toBe(confined),
);
