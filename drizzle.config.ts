import { defineConfig } from "drizzle-kit";

export default defineConfig({
  dialect: "postgresql",
  schema: "./lib/foundation/data/tables/*.ts",
  out: "./drizzle",
});
