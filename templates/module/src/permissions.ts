import { definePermission } from "portico-portal/sdk";

export const useNotes = definePermission("my-module.notes", "Read and write notes");
