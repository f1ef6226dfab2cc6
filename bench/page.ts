import { execFileSync } from "node:child_process";
import { cp, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { sessionCookie } from "../e2e/support/session-cookie";
import { portalRoot } from "../lib/foundation/base/portal-package";
import { makeModule, tenantTableSql, writeFiles } from "../test-support/make-module";
import { compare } from "./load";
import { type Report, type Rig, ratio, round } from "./rig";

const pageSource = `
import { DataTable, ListToolbar, PageHeader, Pagination } from "portico-portal/ui";
export async function ListPage({ context }) {
  const rows = await context.services.get({ id: "twin.database" }).execute("select id, name from mod_twin.things order by id limit 25");
  return <>
    <PageHeader title="Things" /><ListToolbar search="Search" />
    <DataTable label="Things" rows={[...rows]} columns={[{ header: "Id", sort: "id", cell: (row) => row.id }, { header: "Name", cell: (row) => row.name }]} />
    <Pagination total={100} limit={25} offset={0} />
  </>;
}`;

const compiledRoute = `
import { features, orInterrupt } from "@/app/_bridge/request";
import { ListPage } from "./list-page";
export const metadata = { title: "Twin" };
export default async function Page() {
  return ListPage({ context: await orInterrupt((scope) => features().pages.findPage(scope, "twin", []).open()) });
}`;

/** Builds a copy of the portal with a page compiled in, and installs the same page into it as a module. */
export async function page(rig: Rig, report: Report): Promise<void> {
  // Below the checkout, so that the copy finds its node_modules.
  const copy = join(portalRoot, "test-results", "bench-portal");
  await rm(copy, { recursive: true, force: true });
  for (const name of [
    "app",
    "public",
    "lib",
    "dist",
    "drizzle",
    "instrumentation.ts",
    "package.json",
    "postcss.config.mjs",
    "tsconfig.json",
  ]) {
    await cp(join(portalRoot, name), join(copy, name), { recursive: true });
  }
  const config = (await readFile(join(portalRoot, "next.config.mjs"), "utf8")).replace(
    "import.meta.dirname",
    JSON.stringify(portalRoot),
  );
  await writeFiles(copy, {
    "next.config.mjs": config,
    "app/(portal)/compiled/page.tsx": compiledRoute,
    "app/(portal)/compiled/list-page.tsx": pageSource,
  });
  execFileSync(process.execPath, [join(portalRoot, "node_modules/next/dist/bin/next"), "build"], {
    cwd: copy,
    stdio: ["ignore", "ignore", "inherit"],
  });

  const { portal, install } = await rig.startPortal({ command: join(copy, "dist", "cli.js") });
  const rows =
    "insert into things select n, 'Thing ' || n, '00000000-0000-0000-0000-000000000000' from generate_series(1, 100) n";
  await install(
    await makeModule({
      id: "twin",
      source: 'import { ListPage } from "./list-page";',
      component:
        'database: sdk.defineDatabase({ moduleId: "twin" }), pages: { "/": { component: ListPage, permission: "signed-in" } }',
      files: {
        "src/list-page.tsx": pageSource,
        "migrations/1.sql": `${tenantTableSql("things", "id int primary key, name text")} ${rows}`,
      },
    }),
  );
  const headers = { cookie: await sessionCookie(portal.url) };
  const { module, compiled } = await compare({
    module: { url: `${portal.url}/m/twin`, headers },
    compiled: { url: `${portal.url}/compiled`, headers },
  });
  const [ours, theirs] = [module?.perSecond ?? 0, compiled?.perSecond ?? 0];
  report(
    "A module's page",
    `${round(ours)}/s; ${ratio(ours, theirs)} × the same page compiled in (${round(theirs)}/s)`,
  );
  await rig.stopPortals();
  await rm(copy, { recursive: true });
}
