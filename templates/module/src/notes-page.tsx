import { desc } from "drizzle-orm";
import { createRepository, type PageProps, readListQuery } from "portico-portal/sdk";
import { Card, DataTable, PageHeader, Pagination, Time } from "portico-portal/ui";
import type { ReactNode } from "react";
import { NoteForm } from "./note-form";
import { database, notes } from "./schema";

export async function NotesPage({ searchParams, context }: PageProps): Promise<ReactNode> {
  const { limit, offset } = readListQuery(searchParams);
  const repository = createRepository(context.services.get(database), notes);
  const { items, total } = await repository.list({ limit, offset, orderBy: desc(notes.createdAt) });
  return (
    <>
      <PageHeader title="My module" />
      <Card>
        <NoteForm />
      </Card>
      <DataTable
        label="Notes"
        rows={items}
        empty="No notes yet."
        columns={[
          { header: "Text", cell: (note) => note.text },
          { header: "Added", cell: (note) => <Time value={note.createdAt} /> },
        ]}
      />
      <Pagination total={total} limit={limit} offset={offset} />
    </>
  );
}
