import { desc } from "drizzle-orm";
import { createRepository, defineApi, defineEndpoint, pageInput, pageOf } from "portico-portal/sdk";
import { z } from "zod";
import { useNotes } from "./permissions";
import { database, notes } from "./schema";

const listNotes = defineEndpoint({
  method: "GET",
  path: "/notes",
  permission: useNotes,
  input: pageInput,
  output: pageOf(z.object({ id: z.uuid(), text: z.string() })),
  run: (page, { services }) =>
    createRepository(services.get(database), notes).list({ ...page, orderBy: desc(notes.createdAt) }),
});

export const api = defineApi({ version: "1.0", endpoints: { listNotes } });
