// The floor: Catalog's SQL, with no authentication, row-level security, validation or audit.
import { createServer } from "node:http";
import postgres from "postgres";

const sql = postgres(process.env.DATABASE_URL, { max: 10 });
const tenant = "00000000-0000-0000-0000-000000000000";

async function list() {
  const [items, [{ total }]] = await Promise.all([
    sql`select id, name, stock_count as "stockCount" from bare_products where tenant_id = ${tenant} order by name, id limit 25`,
    sql`select count(*)::int as total from bare_products where tenant_id = ${tenant}`,
  ]);
  return { items, total };
}

async function create(request) {
  const { name, stockCount } = JSON.parse(Buffer.concat(await request.toArray()));
  return (
    await sql`insert into bare_products (tenant_id, name, stock_count) values (${tenant}, ${name}, ${stockCount}) returning id, name, stock_count`
  )[0];
}

const server = createServer(async (request, response) => {
  response
    .setHeader("content-type", "application/json")
    .end(JSON.stringify(await (request.method === "POST" ? create(request) : list())));
}).listen(0, "127.0.0.1", () => console.log(server.address().port));
