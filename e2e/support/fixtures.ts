import { test as base, expect } from "@playwright/test";
import { openTestServer, type TestServer } from "../../lib/testing/test-server";
import { type PortalOptions, PortalProcess } from "./portal-process";

export { expect };

interface Fixtures {
  postgres: TestServer;
  /** Makes a portal on a new database, without starting it. */
  createPortal(options?: PortalOptions): Promise<PortalProcess>;
  portal: PortalProcess;
  /** Patterns of the console errors that a test means to cause. Any other fails it. */
  expectedErrors: RegExp[];
}

export const test = base.extend<Fixtures>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  postgres: async ({}, use) => {
    const server = await openTestServer();
    await use(server);
    await server.stop();
  },
  createPortal: async ({ postgres, context }, use, testInfo) => {
    const made: PortalProcess[] = [];
    await use(async (options = {}) => {
      made.push(
        await PortalProcess.create({
          ...options,
          env: { DATABASE_URL: postgres.newDatabase(), ...options.env },
        }),
      );
      return made.at(-1);
    });
    if (testInfo.status !== "passed") for (const { output } of made) console.log(output.slice(-6000));
    // A page that polls would report the portal's end as an error.
    await Promise.all(context.pages().map((page) => page.close()));
    await Promise.all(made.map((portal) => portal.remove()));
  },
  portal: async ({ createPortal }, use) => use(await (await createPortal()).start()),
  expectedErrors: [
    async ({ context }, use) => {
      // A status that a test provokes is asserted there, and the browser logs it regardless.
      const expected = [/responded with a status of (40[0-9]|503)/];
      const errors: string[] = [];
      context.on("console", (message) => void (message.type() === "error" && errors.push(message.text())));
      context.on("weberror", (error) => errors.push(error.error().message));
      context.on(
        "request",
        (request) =>
          void (
            /^https?:\/\/(?!127\.0\.0\.1|(\S+\.)?localhost)/.test(request.url()) &&
            errors.push(`Fetched ${request.url()}`)
          ),
      );
      await use(expected);
      expect(errors.filter((text) => !expected.some((pattern) => pattern.test(text)))).toEqual([]);
    },
    { auto: true },
  ],
});

export { query } from "../../test-support/query";
