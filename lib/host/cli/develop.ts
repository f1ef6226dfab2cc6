import { describeError } from "../../foundation/base/describe-error";
import { createLogger } from "../../foundation/base/logger";
import { SerialQueue } from "../../foundation/base/serial-queue";
import { Watchers } from "../../foundation/data/notifications";
import { devMark } from "../../kernel/modules/developed-version";
import { findInstalled } from "../../kernel/modules/installed-modules";
import { authorTopic } from "../../kernel/modules/report-to-author";
import { ModuleFolders } from "../../kernel/packages/module-folders";
import { buildModule, readManifest } from "../../toolchain/build-module";
import { packFiles } from "../../toolchain/pack-files";
import { watchModule } from "../../toolchain/watch-module";
import type { PortalConnection } from "../portal/connect-portal";
import { runOperation } from "./module-actions";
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
  const warned = new Set<string>();
  const swap = async (): Promise<void> => {
    isQueued = false;
    const started = Date.now();
    await install(portal, folder, warned).then(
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
  watchModule(folder, onChange);
  const watchers = new Watchers(createLogger("silent"));
  watchers.subscribe(authorTopic(id), (text) => text && note(text));
  await watchers.listen(portal);
  rebuild();
  await new Promise((resolve) => process.on("SIGINT", resolve).on("SIGTERM", resolve));
  await queue.idle();
}

async function install(portal: PortalConnection, folder: string, warned: Set<string>): Promise<void> {
  const { marketplace, db, config } = portal;
  const manifest = await readManifest(folder);
  const { id } = manifest;
  const version = `${manifest.version.split("+")[0]}${devMark}${Date.now()}`;
  const { files, warnings } = await buildModule(folder, { version });
  for (const warning of warnings.filter((each) => !warned.has(each))) note(`Warning: ${warning}`);
  warned.clear();
  for (const warning of warnings) warned.add(warning);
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
