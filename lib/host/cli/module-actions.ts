import { open } from "node:fs/promises";
import type { Command } from "commander";
import type { z } from "zod";
import {
  type Operation,
  type OperationRequest,
  operationRequestSchema,
  summariseModules,
} from "../../features/marketplace";
import { switchModule } from "../../features/tenancy";
import { describeError } from "../../foundation/base/describe-error";
import { getTenant } from "../../kernel/execution/find-tenant";
import { checkArchiveSize } from "../../kernel/packages/extract-archive";
import { PorticoError } from "../../sdk/portico-error";
import type { PortalConnection } from "../portal/connect-portal";
import { audited, commandUser } from "./audited";
import { commandErrors } from "./errors";
import { note, print, table } from "./output";
import { typedPath } from "./typed-path";
import { follow, withPortal } from "./with-portal";

export type Flags = Partial<Pick<OperationRequest, "allowUnsigned" | "allowDowngrade" | "withDependents">> & {
  tenant?: string;
  confirm?: string;
};

export function list({ available }: { available?: boolean }, command: Command): Promise<void> {
  return withPortal(async ({ marketplace }) => {
    const modules = summariseModules(await marketplace.inventory(available ? 30 : 2)).filter(
      ({ state }) => available || state,
    );
    const rows = modules.map(({ id, version, state, isEnabled, isSystem, reason, waitingFor, update }) => {
      const notes = [
        isSystem && "system",
        reason,
        waitingFor.length > 0 && `waits for ${waitingFor.join(", ")}`,
        update && `${update} is on offer`,
      ];
      return [
        id,
        version,
        state ?? "not installed",
        isEnabled ? "yes" : "no",
        notes.filter(Boolean).join("; "),
      ];
    });
    print(command, modules, table(["ID", "VERSION", "STATE", "ENABLED", "NOTES"], rows));
  });
}

export async function install(
  portal: PortalConnection,
  command: Command,
  source: string,
  request: Flags & Pick<OperationRequest, "kind">,
): Promise<void> {
  const [, moduleId, version] = /^([a-z0-9-]+)(?:@(.+))?$/i.exec(source) ?? [];
  if (moduleId && !source.endsWith(".tgz"))
    return operate(portal, command, {
      ...request,
      moduleId,
      version: version === "latest" ? undefined : version,
    });
  const { marketplace } = portal;
  await portal.requireNode();
  const { manifest, isNew } = await marketplace.upload(await readArchive(source));
  const ofFile = operationRequestSchema.parse({
    ...request,
    moduleId: manifest.id,
    version: manifest.version,
  });
  await marketplace.approve(ofFile).catch(async (error: unknown) => {
    // The request was refused, so remove the package if this command added it.
    if (isNew) await marketplace.packages.remove(manifest.id, manifest.version);
    throw error;
  });
  await operate(portal, command, ofFile);
}

async function readArchive(path: string): Promise<Buffer> {
  try {
    const file = await open(typedPath(path));
    try {
      checkArchiveSize((await file.stat()).size);
      return await file.readFile();
    } finally {
      await file.close();
    }
  } catch (error) {
    if (PorticoError.is(error)) throw error;
    throw commandErrors.UnreadableFile({ path, reason: describeError(error) });
  }
}

export async function runOperation(
  portal: PortalConnection,
  request: z.input<typeof operationRequestSchema>,
  report = note,
): Promise<Operation> {
  const { marketplace } = portal;
  await portal.requireNode();
  const { id } = await marketplace.request(operationRequestSchema.parse(request), commandUser());
  return follow(portal, () => marketplace.operations.get(id), report);
}

export async function operate(
  portal: PortalConnection,
  command: Command,
  request: z.input<typeof operationRequestSchema>,
): Promise<void> {
  const operation = await runOperation(portal, request);
  const { moduleId, kind, fromVersion, toVersion } = operation;
  const moved =
    fromVersion === toVersion
      ? `is at ${toVersion}; there was nothing newer to install${portal.config.registry ? "" : " among the stored packages. To look in a registry, give this command PORTICO_REGISTRY too"}`
      : `is now at ${toVersion}`;
  const results = {
    install: fromVersion ? moved : `${toVersion} is installed`,
    update: moved,
    rollback: `is back at ${toVersion}`,
    enable: "is enabled",
    disable: "is disabled",
    repair: "is repaired",
    uninstall: "is uninstalled; its data is kept",
    purge: "has had its data deleted",
  };
  print(command, operation, `${moduleId} ${results[kind]}.`);
}

export async function switchForTenant(
  { db }: PortalConnection,
  command: Command,
  moduleId: string,
  name: string,
  isEnabled: boolean,
): Promise<void> {
  const tenant = await getTenant(db, name);
  await audited(db, "switchTenantModule", { moduleId, tenant: tenant.name, isEnabled }, () =>
    switchModule(db, tenant, moduleId, isEnabled),
  );
  print(
    command,
    { moduleId, tenant: tenant.name, isEnabled },
    `${moduleId} is ${isEnabled ? "enabled" : "disabled"} for ${tenant.name}.`,
  );
}
