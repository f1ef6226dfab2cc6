#!/usr/bin/env node
import { Command, Option } from "commander";
import { describeError } from "../../foundation/base/describe-error";
import { portalVersion } from "../../foundation/base/portal-package";
import { PorticoError } from "../../sdk/portico-error";
import { addAccessCommands } from "./access-commands";
import { addAuthorCommands } from "./author-commands";
import { addModuleCommands } from "./module-commands";
import { addPublisherCommands } from "./publisher-commands";
import { addStartCommand } from "./start-command";
import { addTenantCommands } from "./tenant-commands";

const program = new Command("portico")
  .description("A multi-tenant admin portal whose features are modules.")
  .version(portalVersion)
  .addOption(new Option("--json", "print the result as JSON"))
  .configureHelp({ showGlobalOptions: true });

addStartCommand(program);
const moduleCommand = program.command("module").description("manage and write modules");
addModuleCommands(moduleCommand);
addAuthorCommands(moduleCommand);
addTenantCommands(program.command("tenant").description("manage tenants and their databases"));
addPublisherCommands(
  program.command("publisher").description("make signing keys, and manage the trusted ones"),
);
addAccessCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  const message = describeError(error);
  if (program.opts().json)
    console.log(JSON.stringify({ error: { code: PorticoError.is(error) ? error.code : "Failed", message } }));
  console.error(error instanceof TypeError || error instanceof ReferenceError ? error.stack : message);
  process.exitCode = 1;
}
// Module code may have left timers running.
process.stdout.write("", () => process.stderr.write("", () => process.exit()));
