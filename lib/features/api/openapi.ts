import { z } from "zod";
import { parseApiVersion, sortApiVersions } from "../../foundation/base/api-version";
import { patternParams } from "../../foundation/base/route-pattern";
import type { ConfigFile } from "../../foundation/config/config-file";
import { type Principal, sideOf } from "../../kernel/execution/principal";
import type { Generation } from "../../kernel/loader/generation";
import type { ModuleInstance } from "../../kernel/loader/module-instance";
import { type ApiRoute, apiOf } from "./api-routes";
import { fileFieldsOf, hasBody } from "./read-request";

type JsonSchema = z.core.JSONSchema.JSONSchema;
type Schemas = Record<string, unknown>;

const problemSchema = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  code: z.string(),
  requestId: z.string(),
  errors: z.record(z.string(), z.array(z.string())).optional().describe("Messages by input field."),
});

/** The routes that a caller's side has, with their modules. */
function routesFor(
  generation: Generation,
  principal: Principal,
): { module: ModuleInstance; route: ApiRoute }[] {
  const isOfSide = ({ endpoint: { permission } }: ApiRoute): boolean =>
    typeof permission === "string" || (permission.side ?? sideOf(principal)) === sideOf(principal);
  return [...generation.modules.values()]
    .filter(({ id }) => generation.find(id, principal.tenant?.disabledModules))
    .sort((a, b) => Number(a.isSystem) - Number(b.isSystem))
    .flatMap((module) =>
      apiOf(module)
        .routes.filter(isOfSide)
        .map((route) => ({ module, route })),
    );
}

/** Oldest first. */
export function listApiVersions(generation: Generation, principal: Principal): string[] {
  return sortApiVersions(routesFor(generation, principal).flatMap(({ route }) => route.version ?? []));
}

/** `versions.json`, or the OpenAPI document of a file name such as `v1.0.json`. */
export function describeApi(
  fileName: string,
  generation: Generation,
  principal: Principal,
  limits: ConfigFile["api"],
): object | undefined {
  const versions = listApiVersions(generation, principal);
  if (fileName === "versions.json") return versions;
  const version = parseApiVersion(/^v(.+)\.json$/.exec(fileName)?.[1] ?? "")?.text;
  if (!version || !versions.includes(version)) return undefined;
  const schemas: Schemas = {};
  const paths: Record<string, Record<string, unknown>> = {};
  const tags = new Map<string, object>();
  for (const { module, route } of routesFor(generation, principal)) {
    if (route.version && route.version.text !== version) continue;
    const path = `/api/${module.id}${route.endpoint.path.replace(/\[(?:\.\.\.)?(\w+)\]/g, "{$1}")}`.replace(
      /\/$/,
      "",
    );
    paths[path] = {
      ...paths[path],
      [route.endpoint.method.toLowerCase()]: describeOperation(module.id, route, schemas, limits),
    };
    tags.set(module.id, { name: module.id, description: module.manifest.description });
  }
  return {
    openapi: "3.1.0",
    info: { title: "Portico API", version },
    servers: [{ url: "/" }],
    security: [{ token: [] }],
    tags: [...tags.values()],
    paths,
    components: {
      securitySchemes: { token: { type: "http", scheme: "bearer" } },
      schemas: { Problem: toJsonSchema(problemSchema, "output", "Problem", schemas), ...schemas },
    },
  };
}

function describeOperation(
  moduleId: string,
  { name, endpoint, api, version }: ApiRoute,
  schemas: Schemas,
  limits: ConfigFile["api"],
): object {
  const operationId = `${moduleId}.${name}`;
  const { properties = {}, required = [] } = toJsonSchema(
    endpoint.input,
    "input",
    `${operationId}.input`,
    schemas,
  );
  if (properties.offset && typeof properties.limit === "object")
    properties.limit.maximum = limits.maxPageSize;
  const inPath = patternParams(endpoint.path);
  const fields = Object.entries(properties);
  const inBody = hasBody(endpoint) ? fields.filter(([field]) => !inPath.includes(field)) : [];
  const parameters: object[] = fields
    .filter((field) => !inBody.includes(field))
    .map(([field, schema]) => {
      const isInPath = inPath.includes(field);
      return {
        name: field,
        in: isInPath ? "path" : "query",
        required: isInPath || required.includes(field),
        schema,
      };
    });
  if (version) {
    const schema = { type: "string", enum: [version.text], default: version.text };
    parameters.push({ name: "api-version", in: "query", required: true, schema });
  }
  if (endpoint.method === "POST")
    parameters.push({ name: "Idempotency-Key", in: "header", schema: { type: "string" } });
  const body = {
    type: "object",
    properties: Object.fromEntries(inBody),
    required: required.filter((field) => !inPath.includes(field)),
  };
  const bodyType = fileFieldsOf(endpoint).length > 0 ? "multipart/form-data" : "application/json";
  const { permission, status = 200 } = endpoint;
  const content =
    status === 204
      ? undefined
      : {
          "application/json": {
            schema: toJsonSchema(endpoint.output, "output", `${operationId}.output`, schemas),
          },
        };
  return {
    operationId,
    tags: [moduleId],
    summary:
      endpoint.summary ??
      name
        .replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
        .replace(/^./, (letter) => letter.toUpperCase()),
    description: typeof permission === "string" ? undefined : `Needs the permission \`${permission.id}\`.`,
    deprecated: api.deprecated ? true : undefined,
    security: permission === "anonymous" ? [] : undefined,
    parameters,
    requestBody:
      inBody.length > 0 ? { required: true, content: { [bodyType]: { schema: body } } } : undefined,
    responses: {
      [status]: { description: "Success", content },
      default: {
        description: "Failure",
        content: { "application/problem+json": { schema: { $ref: "#/components/schemas/Problem" } } },
      },
    },
  };
}

/** Moves definitions (and the schema itself, if recursive) into `schemas`, so that `$ref`s resolve in the document. */
function toJsonSchema(schema: z.ZodType, io: "input" | "output", name: string, schemas: Schemas): JsonSchema {
  const converted = z.toJSONSchema(schema, { io, unrepresentable: "any", override: simplify });
  const nameOf = (key: string): string => `${name}${key && `.${key.replace(/[^\w.-]/g, "_")}`}`;
  let refersToRoot = false;
  const {
    $schema: _,
    $defs = {},
    ...root
  }: JsonSchema = JSON.parse(JSON.stringify(converted), (key, value) => {
    if (key !== "$ref" || typeof value !== "string") return value;
    refersToRoot ||= value === "#";
    return `#/components/schemas/${nameOf(value.replace(/^#(\/\$defs\/)?/, ""))}`;
  });
  for (const [key, definition] of Object.entries($defs)) schemas[nameOf(key)] = definition;
  if (refersToRoot) schemas[name] = root;
  return root;
}

function simplify({ zodSchema, jsonSchema }: { zodSchema: z.core.$ZodTypes; jsonSchema: JsonSchema }): void {
  if (zodSchema._zod.def.type === "date") Object.assign(jsonSchema, { type: "string", format: "date-time" });
  // These say nothing that the type or format does not, and explorers make unreadable examples of them.
  if (jsonSchema.format) delete jsonSchema.pattern;
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
  if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
}
