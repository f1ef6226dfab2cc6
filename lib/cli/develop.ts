import { watch } from "node:fs";
import { describeError } from "../base/describe-error";
import { SerialQueue } from "../base/serial-queue";
import { devMark } from "../modules/developed-version";
import { findInstalled } from "../modules/installed-modules";
import { ModuleFolders } from "../modules/packages/module-folders";
import type { PortalConnection } from "../portal/connect-portal";
import { buildModule, readManifest } from "../toolchain/build-module";
import { packFiles } from "../toolchain/pack-files";
import { runOperation } from "./module-commands";
import { note } from "./output";

// An editor's save is often several writes.
const settleMs = 40;

/** Builds and installs now and at each save, until it is stopped. */
export async function develop(portal: PortalConnection, folder: string): Promise<void> {
  const url = await portal.requireNode();
  const { id } = await readManifest(folder);
  const queue = new SerialQueue();
  let timer: NodeJS.Timeout | undefined;
  let isQueued = false;
  const swap = async (): Promise<void> => {
    isQueued = false;
    const started = Date.now();
    await install(portal, folder).then(
      () => note(`Swapped in, after ${Date.now() - started} ms. ${url}/m/${id}`),
      (error: unknown) => note(describeError(error)),
    );
  };
  const rebuild = (): void => {
    if (!isQueued) void queue.run(swap);
    isQueued = true;
  };
  const onChange = (): void => {
    clearTimeout(timer);
    timer = setTimeout(rebuild, settleMs);
  };
  watch(`${folder}/src`, { recursive: true }, onChange).on("error", onChange);
  watch(folder, (_, name) => /^(manifest\.json|readme\.md|migrations)$/i.test(name ?? "") && onChange());
  try {
    watch(`${folder}/migrations`, onChange);
  } catch {
    // It has no migrations.
  }
  rebuild();
  await new Promise((resolve) => process.on("SIGINT", resolve).on("SIGTERM", resolve));
  await queue.idle();
}

async function install(portal: PortalConnection, folder: string): Promise<void> {
  const { marketplace, db, config } = portal;
  const manifest = await readManifest(folder);
  const { id } = manifest;
  const version = `${manifest.version.split("+")[0]}${devMark}${Date.now()}`;
  const { files, warnings } = await buildModule(folder, { version });
  for (const warning of warnings) note(`Warning: ${warning}`);
  await marketplace.upload(packFiles(files));
  try {
    await runOperation(
      portal,
      { kind: "install", moduleId: id, version, allowUnsigned: true, allowDowngrade: true },
      () => {},
    );
  } finally {
    const row = await findInstalled(db, id);
    for (const { version: old } of await marketplace.packages.list(id)) {
      if (!old.includes(devMark) || old === row?.version || old === row?.previousVersion) continue;
      await marketplace.packages.remove(id, old);
      await new ModuleFolders(config.dataDir).remove(id, old);
    }
  }
}
