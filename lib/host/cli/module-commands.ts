import type { Command } from "commander";
import type { OperationRequest } from "../../features/marketplace";
import type { Flags } from "./module-actions";
import { withPortal } from "./with-portal";

const load = () => import("./module-actions");
const unsignedFlag = ["--allow-unsigned", "accept packages that no trusted publisher has signed"] as const;
const tenantFlag = ["--tenant <name>", "for this tenant only"] as const;

export function addModuleCommands(module: Command): void {
  module
    .command("list")
    .description("list the installed modules")
    .option("--available", "also list those on offer")
    .action(async (flags: { available?: boolean }, command: Command) => (await load()).list(flags, command));
  for (const [kind, description] of [
    ["install", "install a module, or a newer version of one"],
    ["update", "update a module to the newest version on offer"],
  ] as const) {
    module
      .command(`${kind} <id[@version]|file.tgz>`)
      .description(description)
      .option(...unsignedFlag)
      .option("--allow-downgrade", "accept a version older than the installed one")
      .action((source: string, flags: Flags, command: Command) =>
        withPortal(async (portal) => (await load()).install(portal, command, source, { ...flags, kind })),
      );
  }
  const simple = (kind: OperationRequest["kind"], description: string): Command =>
    module
      .command(`${kind} <id>`)
      .description(description)
      .action((moduleId: string, { tenant, confirm, ...flags }: Flags, command: Command) =>
        withPortal(async (portal) =>
          tenant === undefined
            ? (await load()).operate(portal, command, { ...flags, kind, moduleId, confirmation: confirm })
            : (await load()).switchForTenant(portal, command, moduleId, tenant, kind === "enable"),
        ),
      );
  simple("rollback", "go back to the version before");
  simple("repair", "restore a module's files from its package, and load it again");
  simple("enable", "switch a module on").option(...tenantFlag);
  simple("disable", "switch a module off; its data is kept")
    .option(...tenantFlag)
    .option("--with-dependents", "accept that the modules which need it stop too");
  simple("uninstall", "remove a module; its data is kept");
  simple("purge", "delete the data of an uninstalled module").option(
    "--confirm <id>",
    "the module's id again",
  );
}
