import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { portalRoot } from "../lib/foundation/base/portal-package";
import { prepareDirectus } from "./directus";
import { compare, type LoadResult } from "./load";
import { fillProducts, type Report, type Rig, ratio, round } from "./rig";

export async function throughput(rig: Rig, report: Report): Promise<void> {
  const { portal, api, sql, databaseUrl } = await rig.startPortal();
  await portal.cli("module", "install", "catalog");
  await sql(
    `${fillProducts}; create table bare_products (like mod_catalog.products including all); insert into bare_products table mod_catalog.products`,
  );
  await sql("vacuum analyze");
  // A user with a role, as the peers were measured.
  const role = await api("/api/portico/roles", {
    name: "Clerk",
    permissions: ["catalog.products.view", "catalog.products.manage"],
  });
  const user = await api("/api/portico/users", {
    name: "Clerk",
    email: "clerk@example.com",
    roleIds: [role.body.id],
  });
  const { token, id } = await portal.cli("token", "create");
  await sql(`update "Sys_Tokens" set "userId" = '${user.body.id}' where id = '${id}'`);

  const bare = spawn(process.execPath, [join(portalRoot, "bench", "bare-server.js")], {
    env: { DATABASE_URL: databaseUrl },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const { DIRECTUS_URL, DIRECTUS_TOKEN = "" } = process.env;
  try {
    const floor = { url: `http://127.0.0.1:${Number((await once(bare.stdout, "data"))[0])}/` };
    const directus = DIRECTUS_URL ? await prepareDirectus(DIRECTUS_URL, DIRECTUS_TOKEN) : undefined;
    const ours = { url: `${portal.url}/api/catalog/products`, headers: { authorization: `Bearer ${token}` } };
    const body = '{"name":"New","stockCount":1}';
    report(
      "List 25 of 10,000 with the total",
      describe(await compare({ portico: ours, bare: floor, directus: directus?.list })),
    );
    report(
      "Create, with history and audit",
      describe(
        await compare({ portico: { ...ours, body }, bare: { ...floor, body }, directus: directus?.create }),
      ),
    );
    await directus?.remove();
  } finally {
    bare.kill();
  }
}

function describe({ portico, ...others }: Record<string, LoadResult>): string {
  const own = portico?.perSecond ?? 0;
  return [
    `${round(own)}/s`,
    ...Object.entries(others).map(
      ([name, { perSecond }]) => `${ratio(own, perSecond)} × ${name} (${round(perSecond)}/s)`,
    ),
  ].join("; ");
}
