import type { Command } from "commander";
import { print } from "./output";
import { withPortal } from "./with-portal";

const load = () => import("./tenant-actions");

export function addTenantCommands(tenant: Command): void {
  tenant
    .command("create <name>")
    .description("create a tenant with its administrator")
    .option("--admin-email <email>", "the administrator's address", "admin@example.com")
    .option("--admin-password <password>", "generated and printed once if left out")
    .option("--plan <name>", "its plan; without one it has everything")
    .action((name: string, flags: object, command: Command) =>
      withPortal(async (portal) =>
        print(command, ...(await (await load()).create(portal, { name, ...flags }))),
      ),
    );
  tenant
    .command("list")
    .description("list the tenants")
    .action((_: object, command: Command) =>
      withPortal(async (portal) => print(command, ...(await (await load()).list(portal)))),
    );
  tenant
    .command("migrate [name]")
    .description("migrate and seed one tenant's databases, or all, and wait for that")
    .action((name: string | undefined, _: object, command: Command) =>
      withPortal(async (portal) => print(command, ...(await (await load()).migrate(portal, name)))),
    );
  tenant
    .command("connection")
    .description("manage a tenant's connection strings")
    .command("set <name> <string>")
    .description('set a connection string; "" removes it')
    .option("--database <Name>", "the connection or group that it is for", "Default")
    .option("--move-data", "take the tenant's rows along, rather than start empty")
    .option("--replace", "let the move delete rows that the tenant already has in the target")
    .option("--keep-shared", "let the move go on where a shared table differs, with the target's rows")
    .action((name: string, text: string, flags: { database: string }, command: Command) =>
      withPortal(async (portal) =>
        print(command, ...(await (await load()).setConnection(portal, name, text, flags))),
      ),
    );
}
