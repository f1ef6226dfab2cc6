import { hostname } from "node:os";
import { and, eq, lt, ne, sql } from "drizzle-orm";
import { portalVersion } from "../../foundation/base/portal-package";
import type { HostDb } from "../../foundation/data/host-database";
import { isLiveNode, nodes } from "../../foundation/data/tables/modules";
import type { Generation } from "../loader/generation";

export interface NodeIdentity {
  readonly id: string;
  readonly url: string;
}

export async function announceNode(
  db: HostDb,
  { id, url }: NodeIdentity,
  generation: Generation,
): Promise<void> {
  const running = [...generation.modules.values()].filter((module) => !module.isSystem);
  const modules = Object.fromEntries(running.map(({ manifest }) => [manifest.id, manifest.version]));
  const values = { name: `${hostname()}:${process.pid}`, url, portalVersion, modules, seenAt: sql`now()` };
  await db
    .insert(nodes)
    .values({ id, ...values })
    .onConflictDoUpdate({ target: nodes.id, set: values });
}

export async function withdrawNode(db: HostDb, id: string): Promise<void> {
  await db
    .delete(nodes)
    .where(sql`${eq(nodes.id, id)} or ${lt(nodes.seenAt, sql`now() - interval '1 day'`)}`);
}

export function listLiveNodes(db: HostDb): Promise<(typeof nodes.$inferSelect)[]> {
  return db.select().from(nodes).where(isLiveNode).orderBy(nodes.name);
}

export async function isServedElsewhere(
  db: HostDb,
  nodeId: string,
  id: string,
  version: string,
): Promise<boolean> {
  return (
    (await db.$count(
      nodes,
      and(isLiveNode, ne(nodes.id, nodeId), sql`${nodes.modules} ->> ${id} = ${version}`),
    )) > 0
  );
}
