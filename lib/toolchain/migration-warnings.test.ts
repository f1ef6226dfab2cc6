import { expect, test } from "vitest";
import { migrationWarnings } from "./migration-warnings";

const first =
  "create table notes (id uuid primary key, tenant_id uuid, text text, n int); alter table notes add unique (text)";
const warningsOf = (...files: string[]) =>
  migrationWarnings([first, ...files].map((sql, index) => ({ name: `000${index + 1}`, sql, hash: "" })));

test.each([
  ["alter table notes add owner text not null", 'adds the required column "notes.owner" with no default'],
  ["alter table notes add owner text default null not null", "with no default"],
  ["alter table notes add code text default '' unique", "unique, which fails wherever two rows"],
  ["alter table notes add kind int default 1 references other", 'adds a constraint to "notes"'],
  ["alter table notes alter text set not null", 'makes "notes.text" required'],
  ["alter table notes alter text type int using text::int", 'changes the type of "notes.text"'],
  ["create unique index concurrently on notes (tenant_id, text)", "unique, which fails wherever two rows"],
  ["alter table notes add check (n > 0)", 'adds a constraint to "notes"'],
  ["alter table notes add foreign key (n) references other", 'adds a constraint to "notes"'],
  ["alter table notes add m int; update notes set m = n", 'Put "commit;" between the two'],
  ["alter table notes drop n", "drops or renames"],
  ["select 1; rollback", 'cannot run "rollback"'],
  ["alter tabel notes", "syntax error"],
])("%s is warned of", async (sql, warning) =>
  expect(await warningsOf(sql)).toEqual([expect.stringContaining(warning)]),
);

test.each([
  ["alter table notes add owner text not null default '', add rank serial not null"],
  ["alter table notes add m int; commit; update notes set m = n", "alter table notes alter m set not null"],
  ["alter table notes add unique (tenant_id, id), add check (n > 0) not valid, alter text type text"],
  [
    "alter table notes add m int; alter table notes add foreign key (m) references other; create unique index on notes (m)",
  ],
  ["-- drop table notes\ninsert into notes (text) values ('rename it; drop table x')"],
  ["-- portico: reviewed\nalter table notes drop n"],
])("%s is not", async (...files) => expect(await warningsOf(...files)).toEqual([]));
