import { declareErrors } from "../../../sdk/declare-errors";

export const migrationErrors = declareErrors({
  MigrationFailed: {
    kind: "invalid",
    retry: "no",
    meaning: "A migration is not valid SQL, or the database refused it",
  },
  MigrationRefused: {
    kind: "invalid",
    retry: "no",
    meaning: "A migration has a statement that the portal does not run",
    text: ({ name, shown, line, remedy }: { name: string; shown: string; line: number; remedy: string }) =>
      `Migration ${name} cannot run "${shown}" (line ${line}). ${remedy}`,
  },
  MigrationChanged: {
    kind: "conflict",
    retry: "no",
    meaning: "A migration differs from the one that was applied",
  },
  MigrationOutOfOrder: {
    kind: "conflict",
    retry: "no",
    meaning: "A new migration sorts before one that was applied",
  },
});
