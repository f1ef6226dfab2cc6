import { defineConfig } from "drizzle-kit";

export default defineConfig({ dialect: "postgresql", schema: "./lib/data/tables/*.ts", out: "./drizzle" });
