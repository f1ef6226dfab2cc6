"use server";

import { defineAction } from "portico-portal/sdk";
import { z } from "zod";
import { useNotes } from "./permissions";
import { database, notes } from "./schema";

export const addNote = defineAction({
  permission: useNotes,
  input: z.object({ text: z.string().trim().min(1).max(200) }),
  async run(input, { services }) {
    await services.get(database).insert(notes).values(input);
  },
});
