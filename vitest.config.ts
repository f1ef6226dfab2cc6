import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const at = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^portico-portal\/(sdk|ui|testing)$/, replacement: at("lib/$1/index.ts") },
      { find: /^portico-portal\/contracts\/(.+)$/, replacement: at("modules/$1/src/contracts.ts") },
    ],
  },
  test: {
    include: ["{app,lib,modules,scripts}/**/*.test.ts"],
    globalSetup: "test-support/global-setup.ts",
    setupFiles: "test-support/seed-properties.ts",
    testTimeout: 90_000,
    hookTimeout: 90_000,
    expect: { poll: { timeout: 30_000, interval: 25 } },
    maxWorkers: 2,
    // Importing the runtime takes longer than most files' tests.
    isolate: false,
  },
});
