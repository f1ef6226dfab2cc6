import { defineComponent } from "portico-portal/sdk";
import { api } from "./api";
import { NotesPage } from "./notes-page";
import { useNotes } from "./permissions";
import { database } from "./schema";

export const core = defineComponent({
  id: "core",
  database,
  permissions: [useNotes],
  menus: [{ id: "notes", title: "My module", path: "/", icon: "notebook-pen", permission: useNotes }],
  pages: { "/": { component: NotesPage, permission: useNotes } },
  apis: [api],
});
