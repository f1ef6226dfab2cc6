import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { buildModule } from "../lib/toolchain/build-module";
import { packFiles } from "../lib/toolchain/pack-files";

export interface ModuleSpec {
  id: string;
  version?: string;
  manifest?: object;
  /** The body of src/index.tsx. `sdk`, `z`, `sql`, `pg` and `trace` are in scope. */
  source?: string;
  /** The options of a single component "core", as source. */
  component?: string;
  files?: Record<string, string | Buffer>;
}

const prelude = `import * as sdk from "portico-portal/sdk"; import { z } from "zod";
import { sql } from "drizzle-orm"; import * as pg from "drizzle-orm/pg-core";
const trace = (line) => void globalThis.moduleTrace?.push(line);`;

export async function writeFiles(folder: string, files: Record<string, string | Buffer>) {
  for (const [name, content] of Object.entries(files)) {
    await mkdir(dirname(join(folder, name)), { recursive: true });
    await writeFile(join(folder, name), content);
  }
}

export async function buildSpec({
  id,
  version = "1.0.0",
  manifest,
  source = "",
  component,
  files,
}: ModuleSpec) {
  const folder = await mkdtemp(join(tmpdir(), "portico-module-"));
  const core =
    component !== undefined || !source
      ? `export const core = sdk.defineComponent({ id: "core", ${component ?? ""} });`
      : "";
  try {
    await writeFiles(folder, {
      "manifest.json": JSON.stringify({
        id,
        name: id[0].toUpperCase() + id.slice(1),
        version,
        portal: "*",
        ...manifest,
      }),
      "src/index.tsx": `${prelude}\n${source}\n${core}`,
      ...files,
    });
    return await buildModule(folder);
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** Builds and packs a module with the real toolchain. */
export async function makeModule(spec: ModuleSpec) {
  return packFiles((await buildSpec(spec)).files);
}

/** Source for an `apis` entry with one GET endpoint. */
export function getter(path: string, run: string, permission = '"signed-in"') {
  return `sdk.defineApi({ version: "1.0", endpoints: { ${path.replace(/\W/g, "")}: sdk.defineEndpoint({
    method: "GET", path: "${path}", permission: ${permission}, input: z.object({}), output: z.any(), run: ${run} }) } })`;
}

const tenant = "nullif(current_setting('portico.tenant', true), '')::uuid";

/** The SQL that `tenantTable` leads to. */
export function tenantTableSql(name: string, columns: string) {
  return `create table ${name} (${columns}, tenant_id uuid not null default ${tenant});
    alter table ${name} enable row level security;
    create policy tenant_isolation on ${name} using (tenant_id = ${tenant}) with check (tenant_id = ${tenant});`;
}

/** A module with one table, whose endpoint runs whatever SQL it is sent. */
export function sqlModule(
  id: string,
  { migrations = {}, extra = "", connection = "Default", ...spec }: SqlModuleSpec = {},
) {
  const all = {
    "0001_notes": tenantTableSql("notes", "id uuid primary key default gen_random_uuid(), text text"),
    ...migrations,
  };
  return makeModule({
    id,
    ...spec,
    source: `const database = sdk.defineDatabase({ moduleId: "${id}", connection: "${connection}" }); ${spec.source ?? ""}
      const endpoint = (method) => sdk.defineEndpoint({ method, path: "/sql", permission: "signed-in", output: z.any(),
        input: z.object({ text: z.string() }), run: ({ text }, { services }) => services.get(database).execute(sql.raw(text)) });`,
    component: `database, apis: [sdk.defineApi({ version: "1.0", endpoints: { read: endpoint("GET"), write: endpoint("POST") } })], ${extra}`,
    files: Object.fromEntries(Object.entries(all).map(([name, text]) => [`migrations/${name}.sql`, text])),
  });
}

interface SqlModuleSpec extends Omit<ModuleSpec, "id"> {
  migrations?: Record<string, string>;
  connection?: string;
  extra?: string;
}
