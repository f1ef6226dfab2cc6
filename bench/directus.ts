import { randomUUID } from "node:crypto";
import type { LoadTarget } from "./load";

/** Gives a running Directus a collection of 10,000 rows, and a user who is not an administrator. */
export async function prepareDirectus(
  url: string,
  adminToken: string,
): Promise<{ list: LoadTarget; create: LoadTarget; remove(): Promise<unknown> }> {
  async function call(path: string, body?: unknown, method = "POST") {
    const response = await fetch(url + path, {
      method,
      body: JSON.stringify(body),
      headers: { authorization: `Bearer ${adminToken}`, "content-type": "application/json" },
    });
    if (!response.ok)
      throw new Error(`Directus answered ${response.status} to ${path}: ${await response.text()}`);
    return response.status === 204 ? undefined : (await response.json()).data;
  }
  const collection = `bench_${Date.now()}`;
  const fields = [
    { field: "id", type: "uuid", meta: { special: ["uuid"] }, schema: { is_primary_key: true } },
    { field: "name", type: "string", schema: { is_indexed: true } },
    { field: "stockCount", type: "integer", schema: {} },
  ];
  await call("/collections", { collection, schema: {}, meta: { accountability: null }, fields });
  for (let from = 0; from < 10_000; from += 1000) {
    await call(
      `/items/${collection}?fields=id`,
      Array.from({ length: 1000 }, (_, index) => ({ name: `Product ${from + index}`, stockCount: index })),
    );
  }
  await call(`/collections/${collection}`, { meta: { accountability: "all" } }, "PATCH");
  const policy = await call("/policies", {
    name: collection,
    permissions: ["read", "create"].map((action) => ({ collection, action, fields: ["*"] })),
  });
  const token = randomUUID();
  const user = await call("/users", {
    email: `${collection}@example.com`,
    token,
    policies: [{ policy: policy.id }],
  });
  const headers = { authorization: `Bearer ${token}` };
  return {
    list: { url: `${url}/items/${collection}?limit=25&sort=name&meta=total_count`, headers },
    create: { url: `${url}/items/${collection}`, headers, body: '{"name":"New","stockCount":1}' },
    async remove() {
      for (const path of [`/collections/${collection}`, `/users/${user.id}`, `/policies/${policy.id}`])
        await call(path, undefined, "DELETE");
    },
  };
}
