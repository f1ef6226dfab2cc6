import { makeModule, tenantTableSql } from "../../test-support/make-module";

/** A module with one of everything that the browser meets. */
export function notesModule(version: string, { fails = false, files = {} } = {}) {
  return makeModule({
    id: "notes",
    version,
    manifest: { description: "Short notes.", publisher: "Example", icon: "notebook-pen" },
    source: `
      import Link from "next/link";
      import { Form, PageHeader, SubmitButton, TextField } from "portico-portal/ui";
      import { addNote, addAndGo } from "./actions";
      import { Counter } from "./counter";
      import { database, notes, view, write } from "./schema";
      async function Home({ context }) {
        const rows = await context.services.get(database).select().from(notes).orderBy(notes.text);
        return <>
          <PageHeader title="Notes ${version}" />
          <p className="hidden md:block tracking-[7px]">Spaced out</p>
          <Counter start={3}><em>From the server</em></Counter>
          <Form action={addNote} resets><TextField name="text" label="Text" /><SubmitButton>Add</SubmitButton></Form>
          <Form action={addAndGo}><SubmitButton>Add and go</SubmitButton></Form>
          <ul>{rows.map((row) => <li key={row.id}><Link href={"/m/notes/show/" + row.text}>{row.text}</Link></li>)}</ul>
        </>;
      }`,
    component: `database, permissions: [view, write],
      menus: [{ id: "home", title: "Notes", path: "/", icon: "notebook-pen", permission: view }],
      pages: {
        "/": { component: Home, permission: view },
        "/show/[text]": { component: ({ params }) => <h1>Note: {params.text}</h1>, permission: view },
        "/broken": { component: async () => { throw new Error("secret detail"); }, permission: view },
        "/public": { component: () => <h1>For anyone</h1>, permission: "anonymous" },
      },
      widgets: [
        { id: "fine", title: "Fine widget", permission: view, component: () => <p>Widget of ${version}</p> },
        ${"src/broken-widget.txt" in files ? `{ id: "bad", title: "Bad widget", permission: view, component() { throw new Error("no"); } },` : ""}
      ],
      apis: [sdk.defineApi({ version: "1.0", endpoints: { count: sdk.defineEndpoint({ method: "GET", path: "/count", permission: view,
        input: z.object({}), output: z.any(), run: async (_, { services }) => ({ version: "${version}", count: await services.get(database).$count(notes) }) }) } })],
      onApplicationInitialization() { ${fails ? 'throw new Error("the licence file is missing");' : ""} }`,
    files: {
      "migrations/0001_notes.sql": tenantTableSql(
        "notes",
        "id uuid primary key default gen_random_uuid(), text text not null",
      ),
      ...(version !== "1.0.0" && {
        "migrations/0002_colour.sql": "alter table notes add column colour text;",
      }),
      "src/schema.ts": `
        import { text, uuid } from "drizzle-orm/pg-core";
        import { defineDatabase, definePermission } from "portico-portal/sdk";
        export const view = definePermission("notes.view", "View notes");
        export const write = definePermission("notes.write", "Write notes");
        export const database = defineDatabase({ moduleId: "notes", connection: "Notes" });
        export const notes = database.tenantTable("notes", { id: uuid().primaryKey().defaultRandom(), text: text().notNull()
          ${version === "1.0.0" ? "" : ", colour: text()"} });`,
      "src/actions.ts": `"use server";
        import { redirect } from "next/navigation";
        import { defineAction } from "portico-portal/sdk";
        import { z } from "zod";
        import { database, notes, write } from "./schema";
        export const addNote = defineAction({ permission: write, input: z.object({ text: z.string().min(2) }),
          run: async (input, { services }) => void (await services.get(database).insert(notes).values(input)) });
        export const addAndGo = defineAction({ permission: write, input: z.object({}), async run(_, { services }) {
          await services.get(database).insert(notes).values({ text: "went" });
          redirect("/m/notes/show/went");
        } });`,
      "src/counter.tsx": `"use client";
        import { createApiHooks } from "portico-portal/ui";
        import { useState } from "react";
        import { addNote } from "./actions";
        const api = createApiHooks("notes", "1.0");
        export function Counter({ start, children }) {
          const [count, setCount] = useState(start);
          const [answer, setAnswer] = useState("");
          const { data } = api.useQuery("/count", {});
          return <div className="flex gap-3">
            <button type="button" onClick={() => setCount(count + 1)}>{"Clicked " + count}</button>
            <button type="button" onClick={async () => setAnswer((await addNote({ text: "from the island" })).message ?? "saved")}>Call</button>
            <output>{answer}</output> <span>{data && "Queried " + data.count}</span> {children}
          </div>;
        }`,
      ...files,
    },
  });
}
