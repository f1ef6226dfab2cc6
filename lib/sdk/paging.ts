import { z } from "zod";

export interface Paged<Item> {
  readonly items: Item[];
  readonly total: number;
}

/** The `limit` and `offset` of a list endpoint. The portal's `api.maxPageSize` caps the limit. */
export const pageInput = z.object({
  limit: z.int().min(1).default(25),
  offset: z.int().min(0).default(0),
});

/** The `{ items, total }` that a list endpoint answers with. */
export function pageOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; total: z.ZodInt }> {
  return z.object({ items: z.array(item), total: z.int() });
}
