import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";

const types: Record<string, string> = {
  "swagger-ui-bundle.js": "text/javascript",
  "swagger-ui.css": "text/css",
};

/** Swagger UI from the installed package, so that the explorer needs no other site. */
export async function serveExplorerFile(name: string): Promise<Response> {
  if (!Object.hasOwn(types, name)) return new Response("Not found", { status: 404 });
  const content = await readFile(createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`), "utf8");
  return new Response(content, {
    headers: { "content-type": `${types[name]}; charset=utf-8`, "cache-control": "public, max-age=86400" },
  });
}
