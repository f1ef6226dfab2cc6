import type { Entity, Field } from "./entities";

const list = (choices: readonly string[]): string =>
  `[${choices.map((each) => JSON.stringify(each)).join(", ")}]`;

/** Lines of source, less those that do not apply. */
export function lines(...all: (string | false | undefined | readonly string[])[]): string {
  return `${all.flatMap((line) => (line === false || line === undefined ? [] : line)).join("\n")}\n`;
}

export const parentKey = ({ parent }: Entity): string => `${parent?.one.camel}Id`;

function columnOf({ name, type, choices, isOptional }: Field): { builder: string; source: string } {
  const builder = {
    text: "text",
    longText: "text",
    choice: "text",
    integer: "integer",
    decimal: "numeric",
    boolean: "boolean",
    date: "date",
  }[type];
  const options =
    type === "choice" ? `, { enum: ${list(choices)} }` : type === "decimal" ? ', { mode: "number" }' : "";
  return {
    builder,
    source: `${name.camel}: ${builder}("${name.snake}"${options})${isOptional && type !== "boolean" ? "" : ".notNull()"},`,
  };
}

function inputOf({ name, type, choices, isOptional }: Field): string {
  const schema = {
    text: "z.string().trim().min(1).max(200)",
    longText: "z.string().min(1).max(20_000)",
    choice: `z.enum(${list(choices)})`,
    integer: "z.int32()",
    decimal: 'z.number().meta({ format: "decimal" })',
    boolean: "z.boolean()",
    date: "z.iso.date()",
  }[type];
  return `${name.camel}: ${schema}${type === "boolean" ? ".default(false)" : isOptional ? ".nullish()" : ""},`;
}

export function schemaFile(entity: Entity): string {
  const { one, many, parent, children, fields } = entity;
  const columns = fields.map(columnOf);
  const builders = new Set([
    "integer",
    "timestamp",
    "uuid",
    ...columns.map(({ builder }) => builder),
    ...(parent ? ["foreignKey", "index"] : []),
    ...(children.length > 0 ? ["unique"] : []),
  ]);
  const key = parentKey(entity);
  return lines(
    `import { ${[...builders].sort().join(", ")} } from "drizzle-orm/pg-core";`,
    parent && `import { ${parent.one.camel}Table } from "../${parent.many.kebab}/schema";`,
    'import { database } from "../schema";',
    "",
    `export const ${one.camel}Table = database.tenantTable(`,
    `  "${many.snake}",`,
    "  {",
    "    id: uuid().primaryKey().defaultRandom(),",
    parent && `    ${key}: uuid("${parent.one.snake}_id").notNull(),`,
    columns.map(({ source }) => `    ${source}`),
    "    version: integer().notNull().default(1),",
    '    createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),',
    "  },",
    (parent || children.length > 0) && [
      "  (table) => [",
      ...(children.length > 0 ? [`    unique("${many.snake}_of_tenant").on(table.tenantId, table.id),`] : []),
      ...(parent
        ? [
            `    index("${many.snake}_by_parent").on(table.tenantId, table.${key}),`,
            "    // Foreign keys see past row-level security, so this one names the tenant too.",
            "    foreignKey({",
            `      name: "${many.snake}_parent",`,
            `      columns: [table.tenantId, table.${key}],`,
            `      foreignColumns: [${parent.one.camel}Table.tenantId, ${parent.one.camel}Table.id],`,
            '    }).onDelete("cascade"),',
          ]
        : []),
      "  ],",
    ],
    ");",
    "",
    `export type ${one.pascal}Row = typeof ${one.camel}Table.$inferSelect;`,
  );
}

export function serviceFile(entity: Entity, moduleId: string): string {
  const { one, many, parent, fields } = entity;
  const table = `${one.camel}Table`;
  const searched = fields
    .filter(({ type }) => type === "text" || type === "longText")
    .map(({ name }) => `${table}.${name.camel}`);
  return lines(
    'import { createCrudService, definePermission, defineService, defineToken, type TableService } from "portico-portal/sdk";',
    'import { z } from "zod";',
    'import { database } from "../schema";',
    `import { ${table} } from "./schema";`,
    "",
    `export const view${many.pascal} = definePermission("${moduleId}.${many.kebab}.view", "View ${many.words}");`,
    `export const manage${many.pascal} = definePermission("${moduleId}.${many.kebab}.manage", "Create, edit and delete ${many.words}", { needs: [view${many.pascal}] });`,
    "",
    `export const ${one.camel}Input = z.object({`,
    parent && `  ${parentKey(entity)}: z.uuid(),`,
    fields.map((field) => `  ${inputOf(field)}`),
    "});",
    "",
    `export const ${one.camel}Service = defineToken<TableService<typeof ${table}>>("${moduleId}.${many.kebab}");`,
    "",
    `export const ${one.camel}ServiceDefinition = defineService({`,
    `  token: ${one.camel}Service,`,
    '  lifetime: "scoped",',
    "  create: (services) =>",
    `    createCrudService(services.get(database), ${table}, { search: [${searched.join(", ")}], orderBy: ${table}.createdAt }),`,
    "});",
  );
}

export function actionsFile({ one, many }: Entity): string {
  return lines(
    '"use server";',
    "",
    'import { defineAction } from "portico-portal/sdk";',
    'import { z } from "zod";',
    `import { ${one.camel}Input, ${one.camel}Service, manage${many.pascal} } from "./service";`,
    "",
    `export const save${one.pascal} = defineAction({`,
    `  permission: manage${many.pascal},`,
    `  input: ${one.camel}Input.extend({ id: z.uuid().optional(), version: z.int32().optional() }),`,
    "  async run({ id, version, ...input }, { services }) {",
    `    const service = services.get(${one.camel}Service);`,
    "    await (id ? service.update(id, input, version) : service.create(input));",
    "  },",
    "});",
    "",
    `export const delete${one.pascal} = defineAction({`,
    `  permission: manage${many.pascal},`,
    "  input: z.object({ id: z.uuid() }),",
    `  run: ({ id }, { services }) => services.get(${one.camel}Service).delete(id),`,
    "});",
  );
}

export function componentFile(entity: Entity): string {
  const {
    one,
    many,
    parent,
    icon,
    fields: [first],
  } = entity;
  const label = first?.type === "text" ? `label: "${first.name.camel}", ` : "";
  const [view, manage] = [`view${many.pascal}`, `manage${many.pascal}`];
  const page = (path: string, component: string, permission: string, title: string): string =>
    `    "/${many.kebab}${path}": { component: ${component}, permission: ${permission}, title: "${title}" },`;
  return lines(
    'import { defineApi, defineComponent, exposeService, trackHistory } from "portico-portal/sdk";',
    'import { z } from "zod";',
    'import { database } from "../schema";',
    `import { ${one.pascal}DetailPage, ${one.pascal}FormPage${parent ? "" : `, ${one.pascal}ListPage`} } from "./pages";`,
    `import { ${one.camel}Table } from "./schema";`,
    `import { ${one.camel}Input, ${one.camel}Service, ${manage}, ${view} } from "./service";`,
    "",
    `export { ${one.camel}ServiceDefinition } from "./service";`,
    "",
    "const exposed = exposeService({",
    `  path: "/${many.kebab}",`,
    `  service: ${one.camel}Service,`,
    `  entity: ${one.camel}Input.extend({ id: z.uuid(), version: z.int() }),`,
    `  input: ${one.camel}Input,`,
    parent && `  filters: z.object({ ${parentKey(entity)}: z.uuid().optional() }),`,
    `  read: ${view},`,
    `  write: ${manage},`,
    "});",
    "",
    "const endpoints = {",
    [
      `  list${many.pascal}: exposed.list,`,
      ...["get", "create", "update", "delete"].map((verb) => `  ${verb}${one.pascal}: exposed.${verb},`),
    ],
    "};",
    "",
    `export const ${one.camel}Component = defineComponent({`,
    `  id: "${many.kebab}",`,
    "  database,",
    `  permissions: [${view}, ${manage}],`,
    !parent &&
      `  menus: [{ id: "${many.kebab}", title: "${many.title}", path: "/${many.kebab}", icon: ${JSON.stringify(icon)}, permission: ${view} }],`,
    "  pages: {",
    !parent && page("", `${one.pascal}ListPage`, view, many.title),
    page("/new", `${one.pascal}FormPage`, manage, `New ${one.words}`),
    page("/[id]", `${one.pascal}DetailPage`, view, one.title),
    page("/[id]/edit", `${one.pascal}FormPage`, manage, `Edit ${one.words}`),
    "  },",
    '  apis: [defineApi({ version: "1.0", endpoints })],',
    `  history: [trackHistory(${one.camel}Table, { ${label}exclude: ["id", "version", "createdAt"] })],`,
    "});",
  );
}
