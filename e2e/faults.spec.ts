import { expect, test } from "@playwright/test";
import { getter, makeModule, sqlModule } from "../test-support/make-module";
import { startFaultRig } from "./support/fault-rig";

type Rig = Awaited<ReturnType<typeof startFaultRig>>;

function seeded(seed: number) {
  let state = seed;
  return () => {
    state = (state * 1_103_515_245 + 12_345) % 2 ** 31;
    return Math.floor(state / 2 ** 8) / 2 ** 23;
  };
}

const seed = Number(process.env.FAULT_SEED ?? 7);
const choose = seeded(seed);

/** `npm run faults` takes every step. The short run takes one. */
const someOf = <T>(steps: T[]): T[] =>
  process.env.FAULT_ALL ? steps : [steps[Math.floor(choose() * steps.length)]];

/** Makes whichever node meets `condition` on `table` sleep there, once, and kills it in its sleep. */
async function killAt({ sql, nodes }: Rig, table: string, condition: string, begin: () => Promise<unknown>) {
  await sql(`drop sequence if exists naps; create sequence naps;
    create or replace function nap() returns trigger language plpgsql as $$ begin if nextval('naps') = 1 then perform pg_sleep(60); end if; return null; end $$;
    create trigger nap after update on "${table}" for each row when (${condition}) execute function nap()`);
  await begin();
  await killSleeper({ sql, nodes });
  await sql(`drop trigger nap on "${table}"`);
}

async function killSleeper({ sql, nodes }: Pick<Rig, "sql" | "nodes">) {
  const sleepers = () =>
    sql("select pid, application_name as name from pg_stat_activity where wait_event = 'PgSleep'");
  await expect.poll(sleepers, { timeout: 60_000 }).toHaveLength(1);
  const [{ pid, name }] = await sleepers();
  const node = nodes[Number(name.at(-1))];
  await node.stop("SIGKILL");
  await sql(`select pg_terminate_backend(${pid})`);
  await node.start();
}

async function startInstall({ nodes, admin }: Rig, archive: Buffer) {
  const body = new FormData();
  body.set("file", new Blob([archive]), "module.tgz");
  const { token } = await nodes[0].client();
  const { id, version } = await (
    await fetch(`${nodes[0].url}/api/portico/packages`, {
      method: "POST",
      body,
      headers: { authorization: `Bearer ${token}` },
    })
  ).json();
  await admin(`/api/portico/modules/${id}/operations`, { kind: "install", version, allowUnsigned: true });
}

async function expectInstalled({ admin, nodes, tenants }: Rig, id: string) {
  await expect
    .poll(async () => (await admin("/api/portico/operations?limit=1")).body[0], { timeout: 60_000 })
    .toMatchObject({ moduleId: id, status: "succeeded" });
  for (const node of nodes) {
    for (const { token } of tenants)
      await expect
        .poll(
          async () =>
            (await node.clientFor(token)(`/api/${id}/sql?text=select * from mod_${id}.notes`)).status,
        )
        .toBe(200);
  }
}

test(`nothing acknowledged is lost or doubled through faults (seed ${seed})`, async () => {
  test.setTimeout(process.env.FAULT_ALL ? 1_800_000 : 480_000);
  const rig = await startFaultRig(seeded(seed + 1));
  const fault = (name: string, cause: () => Promise<unknown>) =>
    test.step(name, async () => {
      await cause();
      await rig.keepWorking();
      console.log(`  survived: ${name}`);
    });
  try {
    const installSteps = [
      "Check the plan",
      "Verify and unpack",
      "Load the code",
      "Migrate the database",
      "Start",
      "Save and switch over",
    ];
    const points = [
      ...installSteps.map((step) => [step, `'${step}' = any(new.steps)`]),
      ["the commit", 'new."isCommitted"'],
      ["the end", "new.status = 'succeeded'"],
    ];
    for (const [step, condition] of someOf(points)) {
      const id = `at${step.replace(/\W/g, "").toLowerCase()}`;
      await fault(`a node is killed in an install, at ${step}`, async () => {
        await killAt(rig, "Sys_ModuleOperations", condition, async () =>
          startInstall(rig, await sqlModule(id)),
        );
        await expectInstalled(rig, id);
      });
    }

    for (const place of someOf(["inside its SQL", "running", "current"])) {
      const id = `migrating${place.length}${place[0]}`;
      await fault(`a node is killed in a migration, at ${place}`, async () => {
        const nap =
          "do $$ begin if current_database() = 'host' then if nextval('public.once') = 1 then perform pg_sleep(60); end if; end if; end $$";
        const begin = async () =>
          startInstall(
            rig,
            await sqlModule(id, { migrations: place === "inside its SQL" ? { "0002_nap": nap } : {} }),
          );
        if (place !== "inside its SQL")
          await killAt(rig, "Sys_TenantSchemas", `new.status = '${place}'`, begin);
        else
          await rig
            .sql("create sequence once; grant all on once to public")
            .then(begin)
            .then(() => killSleeper(rig));
        await expectInstalled(rig, id);
        await expect
          .poll(async () => (await rig.admin("/api/portico/migrations")).body.counts, { timeout: 60_000 })
          .toMatchObject({ behind: 0, running: 0, failed: 0 });
      });
    }

    const moveSteps = ["Migrate the target", "Pause the tenant''s writes", "Copy and verify", "Switch over"];
    for (const [index, condition] of someOf([
      ...moveSteps.map((step) => `array_to_string(new.steps, '|') like '%${step}%'`),
      'new."copiedRows" > 0',
      "new.status = 'succeeded'",
    ]).entries()) {
      await fault(`a node is killed in a move, when ${condition}`, async () => {
        const path = "/api/portico/tenants/mover/connections";
        await killAt(rig, "Sys_TenantMoves", condition, () =>
          rig.admin(path, { strings: { Default: rig.urlOf(`moved${index}`) }, data: "move" }, "PATCH"),
        );
        await expect
          .poll(async () => (await rig.admin(path)).body.moves[0], { timeout: 90_000 })
          .toMatchObject({ status: "succeeded" });
      });
    }

    await fault("PostgreSQL restarts", rig.restartPostgres);
    if (rig.broker)
      await fault("the broker is killed", () =>
        rig.broker
          .kill()
          .then(() => rig.keepWorking())
          .then(rig.broker.start),
      );
    else console.log("  skipped the broker's restart: RabbitMQ is not installed");

    await fault("one tenant's database hangs", async () => {
      const [shared, mover, remote] = rig.tenants;
      const before = [shared.failures, mover.failures];
      const hungFailures = remote.failures;
      rig.proxy.set("stalled");
      await expect.poll(() => remote.failures, { timeout: 60_000 }).toBeGreaterThan(hungFailures + 1);
      await rig.keepWorking(["shared", "mover"], 20);
      expect([shared.failures, mover.failures]).toEqual(before);
      rig.proxy.set("open");
    });

    await fault("a module leaves a promise rejected, and throws from a timer", async () => {
      const careless =
        'async () => { Promise.reject(new Error("stray")); setTimeout(() => { throw new Error("late"); }); setTimeout(() => { throw Object.create(null); }); setTimeout(() => { const { proxy, revoke } = Proxy.revocable({}, {}); revoke(); throw proxy; }); return 1; }';
      await rig.nodes[0].install(
        await makeModule({ id: "careless", component: `apis: [${getter("/go", careless)}]` }),
      );
      await expect.poll(async () => (await rig.admin("/api/careless/go")).status).toBe(200);
      await expect.poll(() => rig.nodes[0].output).toMatch(/stray.*late.*cannot be shown as text/s);
      expect(rig.nodes.map(({ child }) => child.exitCode)).toEqual([null, null]);
    });

    await rig.checkBooks();
    console.log(
      `  ${rig.tenants.map(({ name, acknowledged }) => `${name}: ${acknowledged.length} orders`).join(", ")}, all accounted for`,
    );
  } catch (error) {
    for (const { output } of rig.nodes)
      console.log(output.replace(/,"stack":"(?:[^"\\]|\\.)*"/g, "").slice(-4000));
    console.log(
      await rig.sql('select * from "Sys_Deliveries" limit 5'),
      await rig.sql("select * from graphile_worker.jobs limit 5"),
    );
    throw error;
  } finally {
    await rig.stop();
  }
});
