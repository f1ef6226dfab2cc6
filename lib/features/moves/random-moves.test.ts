import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { databaseUsers, dataRig } from "../../../test-support/data-rig";
import { oddSettings } from "../../../test-support/odd-settings";
import { randomSchema } from "../../../test-support/random-schemas";
import { parseConnectionString } from "../../foundation/data/connection-strings/parse-connection-string";
import { ensureDatabase } from "../../foundation/data/ensure-database";

const numRuns = Number(process.env.PORTICO_PROPERTY_RUNS ?? 6);

describe.each(databaseUsers)("under %s", (user) => {
  const rig = dataRig(user);
  let count = 0;

  async function databaseWith(settings: string[]) {
    const url = await rig.newDatabase();
    const target = parseConnectionString(url);
    await ensureDatabase(target);
    for (const each of settings) await rig.direct(`alter database ${target.database} set ${each}`);
    return url;
  }

  async function moveAndCompare({ migration, fill, inserts, tables, sharedTables }, atSource, atTarget) {
    const id = `m${count++}`;
    const [source, target] = [await databaseWith(atSource), await databaseWith(atTarget)];
    for (const tenant of ["Acme", "Beta"]) await rig.move(tenant, source, { data: "start-empty" });
    const declared = sharedTables.map((name) => `database.sharedTable("${name}", {});`).join("");
    await rig.release(id, "1.0.0", { "0002_random": migration }, { source: declared });
    for (const text of fill) for (const tenant of ["Acme", "Beta"]) await rig.run(tenant, id, text);
    const everything = tables
      .map((name) => `select '${name}' || (t.*)::text as row from ${name} t`)
      .join(" union all ");
    const read = () =>
      Promise.all(["Acme", "Beta"].map((tenant) => rig.run(tenant, id, `${everything} order by 1`)));
    // Also the rows that the module's own policies hide.
    const stored = (url: string) =>
      rig.direct(`select tenant_id, count(*)::int, sum(n)::int from mod_${id}.t0 group by 1 order by 1`, url);
    const [before, storedBefore] = [await read(), await stored(source)];

    const move = await rig.move("Acme", target);
    expect([move.error, await read()]).toEqual([null, before]);
    const removal = await rig.admin.api(`/api/portico/tenants/Acme/moves/${move.id}/source`, {
      method: "DELETE",
    });
    expect([removal.status, await read()]).toEqual([204, before]);
    expect(new Set([...(await stored(source)), ...(await stored(target))])).toEqual(new Set(storedBefore));
    // Back beside the other tenant, with sequences that have gone on.
    for (const text of inserts) await rig.run("Acme", id, text);
    const grown = await read();
    expect([(await rig.move("Acme", source)).error, await read()]).toEqual([null, grown]);
    for (const text of inserts) await rig.run("Acme", id, text);
    await rig.purge(id);
  }

  test("whatever the schema and the servers' settings, both tenants read the same after a move and after the move back", {
    timeout: numRuns * 30_000,
  }, () => {
    const settings = fc.subarray(oddSettings);
    const seed = fc.readConfigureGlobal().seed + databaseUsers.indexOf(user);
    // Shrinking would make hundreds of databases.
    return fc.assert(fc.asyncProperty(randomSchema, settings, settings, moveAndCompare), {
      seed,
      numRuns,
      endOnFailure: true,
    });
  });
});
