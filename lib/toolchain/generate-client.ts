import openapiTS, { astToString, type OpenAPI3 } from "openapi-typescript";
import ts from "typescript";
import { groupBy } from "../foundation/base/group-by";
import { clientRuntime } from "./client-runtime";

interface DescribedOperation {
  readonly operationId: string;
  readonly summary?: string;
  readonly requestBody?: { readonly content: object };
}

const namespaceOf = (version: string): string => `V${version.replace(/\W/g, "_")}`;
const quote = JSON.stringify;

/** One TypeScript file with no imports, from the OpenAPI documents of each version, oldest first. */
export async function generateClient(documents: readonly OpenAPI3[]): Promise<string> {
  const namespaces: string[] = [];
  for (const document of documents) {
    const types = await openapiTS(document, {
      defaultNonNullable: false,
      silent: true,
      transform: ({ format }) =>
        format === "binary" ? ts.factory.createTypeReferenceNode("Blob") : undefined,
    });
    namespaces.push(`export namespace ${namespaceOf(document.info.version)} {\n${astToString(types)}}`);
  }
  const operations = documents.flatMap(({ info: { version }, paths = {} }) =>
    Object.entries(paths).flatMap(([path, item]) =>
      Object.entries(item as Record<string, DescribedOperation>).map(
        ([method, { operationId, summary, requestBody }]) => {
          const [module = "", name = ""] = operationId.split(".");
          const isForm = "multipart/form-data" in (requestBody?.content ?? {});
          return { module, name, version, operationId, summary, route: [method.toUpperCase(), path, isForm] };
        },
      ),
    ),
  );
  const members: string[] = [];
  const routes: string[] = [];
  for (const [module, ofModule] of groupBy(operations, (each) => each.module)) {
    members.push(`  ${quote(module)}: {`);
    routes.push(`  ${quote(module)}: {`);
    for (const [name, versions] of groupBy(ofModule, (each) => each.name)) {
      const newest = versions.at(-1);
      const types = versions.map(
        ({ version, operationId }) =>
          `${quote(version)}: ${namespaceOf(version)}.operations[${quote(operationId)}]`,
      );
      members.push(`    /** ${newest?.summary?.replaceAll("*/", "")} */`);
      members.push(`    ${name}: Call<{ ${types.join("; ")} }, ${quote(newest?.version)}, Pinned>;`);
      routes.push(`    ${name}: ${quote(versions.map(({ version, route }) => [version, ...route]))},`);
    }
    members.push("  };");
    routes.push("  },");
  }
  return [
    '// Written by "portico client generate". Generate it again rather than edit it.',
    `export type ApiVersion = ${documents.map(({ info }) => quote(info.version)).join(" | ")};`,
    [
      "export interface Client<Pinned extends ApiVersion | undefined = undefined> {",
      "  /** A client whose calls all use this version. */",
      "  withVersion<Version extends ApiVersion>(version: Version): Client<Version>;",
      ...members,
      "}",
    ].join("\n"),
    `const routes: Record<string, Record<string, Route[]>> = {\n${routes.join("\n")}\n};`,
    clientRuntime,
    `${namespaces.join("\n\n")}\n`,
  ].join("\n\n");
}
