import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import type { Command } from "commander";
import { audited } from "./audited";
import { print } from "./output";
import { typedPath } from "./typed-path";
import { withPortal } from "./with-portal";

const load = () => import("./access-actions");
const tenantFlag = ["--tenant <name>", "on this tenant's side, rather than the host's"] as const;

export function addAccessCommands(program: Command): void {
  program
    .command("token")
    .description("manage API tokens")
    .command("create")
    .description("print a bearer token for a side's administrator")
    .option(...tenantFlag)
    .option("--name <name>", "what it is for", "Command line")
    .option("--expires-in-days <days>", "how long it lasts", Number, 90)
    .action((flags: { tenant?: string }, command: Command) =>
      withPortal(async (portal) => {
        const created = await (await load()).createAdministratorToken(portal, flags);
        print(command, created, created.token);
      }),
    );
  program
    .command("user")
    .description("manage users")
    .command("reset-password <email>")
    .description("give a user a new, generated password")
    .option(...tenantFlag)
    .action((email: string, { tenant }: { tenant?: string }, command: Command) =>
      withPortal(async (portal) => {
        const password = await (await load()).resetUserPassword(portal, email, tenant);
        print(command, { email, password }, `The new password of ${email} is ${password}`);
      }),
    );
  program
    .command("secret")
    .description("manage the root secret")
    .command("rotate")
    .description("encrypt stored secrets again, from PORTICO_PREVIOUS_SECRET to PORTICO_SECRET")
    .action((_: object, command: Command) =>
      withPortal(async (portal) => {
        const { rotateSecrets } = await import("../../foundation/data/rotate-secrets");
        const count = await audited(portal.db, "rotateSecrets", {}, async () =>
          rotateSecrets(portal.db, await portal.cipher()),
        );
        print(
          command,
          { count },
          "Every stored secret now uses PORTICO_SECRET. Remove PORTICO_PREVIOUS_SECRET after 24 hours, when the answers kept for retries have expired.",
        );
      }),
    );
  program
    .command("client")
    .description("generate API clients")
    .command("generate")
    .description("write a typed TypeScript client for a running portal's API")
    .option("--out <file>", "where to write it", "portico-client.ts")
    .option("--url <url>", "a portal elsewhere; needs --token or PORTICO_TOKEN")
    .option("--token <token>", "an API token for that portal")
    .action(
      async (
        { out, url, token = process.env.PORTICO_TOKEN }: { out: string; url?: string; token?: string },
        command: Command,
      ) => {
        const actions = await load();
        const source = url ? await actions.fetchClient(url, token) : await withPortal(actions.fetchOwnClient);
        await mkdir(dirname(typedPath(out)), { recursive: true });
        await writeFile(typedPath(out), source);
        print(command, { file: typedPath(out) }, `Wrote ${out}.`);
      },
    );
}
