import { lines, parentKey } from "./data-files";
import type { Entity, Field } from "./entities";

const maxColumns = 5;

function shownValue({ name, type, isOptional }: Field): string {
  const value = `row.${name.camel}`;
  return type === "boolean" ? `(${value} ? "Yes" : "No")` : isOptional ? `${value} ?? "—"` : value;
}

function titleOf({ fields: [first], one }: Entity, row = "row"): string {
  const value = `${row}.${first?.name.camel}`;
  return first?.type === "text" && !first.isOptional ? value : `String(${value} ?? "${one.title}")`;
}

function controlOf({ name, type, choices, isOptional }: Field): { component: string; source: string } {
  const component =
    { longText: "TextArea", choice: "SelectField", boolean: "Checkbox" }[type as string] ?? "TextField";
  const props = [
    `name="${name.camel}" label="${name.title}"`,
    { integer: 'inputMode="numeric"', decimal: 'inputMode="decimal"', date: 'type="date"' }[type as string],
    type === "choice" &&
      `options={${JSON.stringify(choices).replaceAll('","', '", "')}.map((value) => ({ value, label: value }))}`,
    isOptional && type !== "boolean" && 'hint="Optional."',
    type === "boolean"
      ? `defaultChecked={row?.${name.camel}}`
      : `defaultValue={row?.${name.camel}${isOptional ? ' ?? ""' : ""}}`,
  ];
  return { component, source: `<${component} ${props.filter(Boolean).join(" ")} />` };
}

export function listFile(entity: Entity, moduleId: string): string {
  const { one, many, parent, fields } = entity;
  const base = `/m/${moduleId}/${many.kebab}`;
  const key = parentKey(entity);
  const [first, ...others] = fields
    .filter(({ type }, index) => index === 0 || type !== "longText")
    .slice(0, maxColumns);
  const column = ({ name }: Field, cell: string, more = ""): string =>
    `          { header: "${name.title}", sort: "${name.camel}",${more} cell: (row) => ${cell} },`;
  return lines(
    'import { type PageProps, readListQuery } from "portico-portal/sdk";',
    'import { DataTable, LinkButton, ListToolbar, Pagination, TextLink } from "portico-portal/ui";',
    'import type { ReactNode } from "react";',
    `import { ${one.camel}Service, manage${many.pascal} } from "./service";`,
    "",
    `export async function ${one.pascal}List({ context, searchParams${parent ? `, ${key}` : ""} }: PageProps${parent ? ` & { ${key}: string }` : ""}): Promise<ReactNode> {`,
    "  const query = readListQuery(searchParams);",
    `  const { items, total } = await context.services.get(${one.camel}Service).list(${parent ? `{ ...query, ${key} }` : "query"});`,
    "  return (",
    "    <>",
    `      <ListToolbar search="Search ${many.words}">`,
    `        {context.can(manage${many.pascal}) && (`,
    `          <LinkButton variant="primary" href=${parent ? `{\`${base}/new?${key}=\${${key}}\`}` : `"${base}/new"`}>`,
    `            New ${one.words}`,
    "          </LinkButton>",
    "        )}",
    "      </ListToolbar>",
    "      <DataTable",
    `        label="${many.title}"`,
    "        rows={items}",
    `        empty={query.search ? undefined : "No ${many.words} yet."}`,
    "        columns={[",
    column(first as Field, `<TextLink href={\`${base}/\${row.id}\`}>{${titleOf(entity)}}</TextLink>`),
    others.map((field) => column(field, shownValue(field), " isSecondary: true,")),
    "        ]}",
    "      />",
    "      <Pagination total={total} limit={query.limit} offset={query.offset} />",
    "    </>",
    "  );",
    "}",
  );
}

export function pagesFile(entity: Entity, moduleId: string): string {
  const { one, many, parent, children, fields } = entity;
  const controls = fields.map(controlOf);
  const kit = new Set([
    "Card",
    "DialogButton",
    "Facts",
    "Form",
    "HistoryPanel",
    "LinkButton",
    "PageHeader",
    "SubmitButton",
    "Tabs",
    ...controls.map(({ component }) => component),
  ]);
  return lines(
    'import { entityHistory, type PageProps } from "portico-portal/sdk";',
    `import { ${[...kit].sort().join(", ")} } from "portico-portal/ui";`,
    'import type { ReactNode } from "react";',
    children.flatMap((child) => [
      `import { ${child.one.pascal}List } from "../${child.many.kebab}/list";`,
      `import { view${child.many.pascal} } from "../${child.many.kebab}/service";`,
    ]),
    `import { delete${one.pascal}, save${one.pascal} } from "./actions";`,
    !parent && `import { ${one.pascal}List } from "./list";`,
    `import { ${one.camel}Table } from "./schema";`,
    `import { ${one.camel}Service, manage${many.pascal} } from "./service";`,
    "",
    `const base = "/m/${moduleId}/${many.kebab}";`,
    parent
      ? `const backTo = (id = "") => ({ href: \`/m/${moduleId}/${parent.many.kebab}/\${id}?tab=${many.kebab}\`, label: "${parent.one.title}" });`
      : `const back = { href: base, label: "${many.title}" };`,
    "",
    !parent && [
      `export function ${one.pascal}ListPage(props: PageProps): ReactNode {`,
      "  return (",
      "    <>",
      `      <PageHeader title="${many.title}" />`,
      `      <${one.pascal}List {...props} />`,
      "    </>",
      "  );",
      "}",
      "",
    ],
    detailPage(entity),
    formPage(
      entity,
      controls.map(({ source }) => source),
    ).trimEnd(),
  );
}

function detailPage(entity: Entity): string {
  const { one, many, parent, children, fields } = entity;
  return lines(
    `export async function ${one.pascal}DetailPage(props: PageProps<"id">): Promise<ReactNode> {`,
    "  const { services, can } = props.context;",
    `  const row = await services.get(${one.camel}Service).get(props.params.id);`,
    parent && `  const back = backTo(row.${parentKey(entity)});`,
    "  const tabs = [",
    children.map(
      (child) =>
        `    ...(can(view${child.many.pascal}) ? [{ key: "${child.many.kebab}", label: "${child.many.title}" }] : []),`,
    ),
    '    { key: "history", label: "History" },',
    "  ];",
    "  const active = (tabs.find(({ key }) => key === props.searchParams.tab) ?? tabs[0])?.key;",
    `  const actions = can(manage${many.pascal}) && (`,
    "    <>",
    `      <LinkButton href={\`\${base}/\${row.id}/edit\`}>Edit</LinkButton>`,
    "      <DialogButton",
    '        label="Delete"',
    `        title={\`Delete \${${titleOf(entity)}}?\`}`,
    `        description="It is removed for good${children.length > 0 ? `, with its ${children.map((child) => child.many.words).join(" and ")}` : ""}."`,
    `        submit="Delete ${one.words}"`,
    children.length > 0 && `        confirmation={${titleOf(entity)}}`,
    "        isDangerous",
    `        action={delete${one.pascal}}`,
    "        values={{ id: row.id }}",
    "        redirectTo={back.href}",
    "      />",
    "    </>",
    "  );",
    "  return (",
    "    <>",
    `      <PageHeader title={${titleOf(entity)}} back={back} actions={actions} />`,
    "      <Card>",
    "        <Facts",
    "          facts={{",
    fields.map(
      (field) =>
        `            ${/^\w+$/.test(field.name.title) ? field.name.title : `"${field.name.title}"`}: ${shownValue(field)},`,
    ),
    "          }}",
    "        />",
    "      </Card>",
    `      <Tabs tabs={tabs.map(({ key, label }) => ({ label, href: \`?tab=\${key}\`, isActive: key === active }))} />`,
    children.map(
      (child) =>
        `      {active === "${child.many.kebab}" && <${child.one.pascal}List {...props} ${parentKey(child)}={row.id} />}`,
    ),
    `      {active === "history" && <HistoryPanel entries={await services.get(entityHistory)(${one.camel}Table, row.id)} />}`,
    "    </>",
    "  );",
    "}",
  );
}

function formPage(entity: Entity, controls: string[]): string {
  const { one, parent } = entity;
  const key = parentKey(entity);
  return lines(
    `export async function ${one.pascal}FormPage({ params, ${parent ? "searchParams, " : ""}context }: PageProps<"id">): Promise<ReactNode> {`,
    `  const row = params.id ? await context.services.get(${one.camel}Service).get(params.id) : undefined;`,
    parent && `  const ${key} = row?.${key} ?? searchParams.${key};`,
    `  const from = row ? { href: \`\${base}/\${row.id}\`, label: ${titleOf(entity)} } : ${parent ? `backTo(${key})` : "back"};`,
    "  return (",
    "    <>",
    `      <PageHeader title={row ? "Edit ${one.words}" : "New ${one.words}"} back={from} />`,
    '      <Card className="max-w-xl">',
    `        <Form action={save${one.pascal}} values={{ id: row?.id, version: row?.version${parent ? `, ${key}` : ""} }} success="${one.title} saved." redirectTo={from.href}>`,
    controls.map((source) => `          ${source}`),
    "          <SubmitButton>Save</SubmitButton>",
    "        </Form>",
    "      </Card>",
    "    </>",
    "  );",
    "}",
  );
}
