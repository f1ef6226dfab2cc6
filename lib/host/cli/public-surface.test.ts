import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { z } from "zod";
import { startHarness } from "../../../test-support/start-harness";
import { apiOf } from "../../features/api/api-routes";
import { portalRoot } from "../../foundation/base/portal-package";
import { clientImports, serverImports } from "../../foundation/bridge/bundle-protocol";
import { configFileSchema } from "../../foundation/config/config-file";
import { environmentSchema } from "../../foundation/config/load-config";

const entries = ["sdk", "ui", "testing"].map((name) => [
  name,
  join(portalRoot, "dist/types", name, "index.d.ts"),
]);
const program = ts.createProgram(
  entries.map(([, file]) => file),
  { module: ts.ModuleKind.NodeNext, skipLibCheck: true },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

function exportsOf(file: string) {
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  return symbols.map((symbol) => ({
    name: symbol.name,
    real: symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
  }));
}

/** Each export, and whatever of the portal's it refers to, since a module depends on those shapes too. */
function declarationsOf(file: string) {
  const found = new Set(exportsOf(file).flatMap(({ real }) => real.declarations));
  const visit = (node: ts.Node) => {
    const symbol = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    const real = symbol && (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
    for (const each of real?.declarations ?? []) {
      const isTopLevel = ts.isSourceFile(each.parent ?? each) || ts.isVariableDeclaration(each);
      if (isTopLevel && each.getSourceFile().fileName.startsWith(join(file, ".."))) found.add(each);
    }
    ts.forEachChild(node, visit);
  };
  for (const declaration of found) visit(declaration);
  return [...found]
    .map((node) =>
      printer
        .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
        .replace(/^(export )?(declare )?/, "")
        .replace(/\s+/g, " "),
    )
    .sort();
}

function commandsBelow(path: string[]): string[] {
  const help = execFileSync(process.execPath, [join(portalRoot, "dist/cli.js"), ...path, "--help"], {
    encoding: "utf8",
  });
  const children = [...(help.split("\nCommands:")[1] ?? "").matchAll(/^ {2}([a-z-]+)/gm)]
    .map(([, name]) => name)
    .filter((name) => name !== "help");
  const flags = [...help.split("Global Options")[0].matchAll(/^ {2}(--[a-z-]+(?: <[^>]+>)?)/gm)].map(
    ([, flag]) => ` [${flag}]`,
  );
  return children.length > 0
    ? children.flatMap((name) => commandsBelow([...path, name]))
    : [/Usage: (.*)/.exec(help)[1].replace(" [options]", "") + flags.join("")];
}

function settingsIn({ properties }, prefix = ""): string[] {
  return Object.entries(properties).flatMap(([name, field]) =>
    field.properties
      ? settingsIn(field, `${prefix}${name}.`)
      : `${prefix}${name}${field.default === undefined ? "" : ` = ${JSON.stringify(field.default)}`}`,
  );
}

const settings = [
  ...Object.keys(environmentSchema.shape),
  ...settingsIn(z.toJSONSchema(configFileSchema, { io: "input" })),
];

test("the public surface is as committed. After a deliberate addition, run: npx vitest run public-surface -u", async () => {
  const harness = await startHarness();
  for (const id of ["reports", "workflows"]) await harness.install(id);
  const routes = [...harness.portal.modules.current.modules.values()].flatMap((module) => [
    ...apiOf(module).routes.map(
      ({ name, endpoint, api }) =>
        `/api/${module.id}${endpoint.path} ${endpoint.method} ${api.version} ${name}(${Object.keys(endpoint.input.shape).join(", ")})`,
    ),
    ...module.components.flatMap(({ permissions = [], events = [] }) => [
      ...permissions.map(({ id }) => `permission ${id}`),
      ...events.map(({ id }) => `event ${id}`),
    ]),
  ]);
  const sections = [
    ...entries.map(([name, file]) => [
      `portico-portal/${name}`,
      [
        `exports: ${exportsOf(file)
          .map((each) => each.name)
          .sort()
          .join(", ")}`,
        ...declarationsOf(file),
      ],
    ]),
    [
      "What the portal supplies to bundles",
      [`server: ${serverImports.join(", ")}`, `client: ${clientImports.join(", ")}`],
    ],
    ["Theme tokens", readFileSync(join(portalRoot, "lib/ui/theme.css"), "utf8").match(/--color-[a-z-]+/g)],
    ["Commands", commandsBelow([])],
    ["Settings", settings],
    ["Routes, permissions and events", routes.sort()],
  ];
  const report = sections.map(([title, lines]) => `# ${title}\n\n${lines.join("\n")}\n`).join("\n");
  await expect(report).toMatchFileSnapshot(join(portalRoot, "public-surface.txt"));
});

test("the docs name every export and every setting", () => {
  const docs = readdirSync(join(portalRoot, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => readFileSync(join(portalRoot, "docs", name), "utf8"))
    .join("\n");
  const names = [
    ...entries.flatMap(([, file]) => exportsOf(file).map(({ name }) => name)),
    ...settings.map((line) => line.split(" ")[0]),
  ];
  expect(names.filter((name) => !new RegExp(`\`${name}\\b`).test(docs))).toEqual([]);
});
