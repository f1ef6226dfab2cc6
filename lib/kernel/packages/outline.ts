import { z } from "zod";

const text = z
  .string()
  .max(500)
  .regex(/^[^\0]*$/);

/** What a module declares, as data. The build writes it, so that a plan can be shown before any code runs. */
export const outlineSchema = z.object({
  /** In load order, once the module has been loaded. */
  components: z.array(z.object({ id: text, dependsOn: z.array(text) })).default([]),
  permissions: z.array(z.object({ id: text, title: text })).default([]),
  /** The name of its connection string, if it has a database. */
  connection: text.optional(),
  sharedTables: z.array(text).default([]),
  migrations: z.array(text).default([]),
});

export type Outline = z.output<typeof outlineSchema>;
