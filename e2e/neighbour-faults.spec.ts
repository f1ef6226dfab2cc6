import { expect, test } from "./support/fixtures";
import { neighboursConfig, startNeighbours } from "./support/neighbours";

const jobCount = process.env.FAULT_ALL ? 50_000 : 3000;

// What becomes of the selfish tenant's own work. Nothing of it is lost, or fails for another cause.
const outcomes = [
  [/floods/, { answered: expect.any(Number), failed: 0 }],
  [/slow queries/, { 200: expect.any(Number) }],
  [/jobs/, { waiting: expect.any(Number), ran: jobCount, distinct: jobCount }],
  [/scripts/, { failed: 10 }],
  [/service/, { succeeded: 30 }],
  [/hangs/, { "503 with Retry-After": expect.any(Number) }],
] as const;

test("a tenant loses no request, and has its job run, whatever its neighbour does", async ({
  createPortal,
  postgres,
}) => {
  test.setTimeout(process.env.FAULT_ALL ? 1_200_000 : 300_000);
  const portal = await (await createPortal({ config: neighboursConfig })).start();
  const rig = await startNeighbours(portal, () => postgres.newDatabase(), jobCount);
  try {
    for (const [name, begin] of Object.entries(rig.situations)) {
      const end = await begin();
      await rig.timeJobStart();
      const statuses = [];
      for (let call = 0; call < 30; call++) statuses.push((await rig.listProducts()).status);
      const { "429 with Retry-After": _, ...tally } = await end();
      expect([statuses, tally], name).toEqual([
        Array(30).fill(200),
        outcomes.find(([pattern]) => pattern.test(name))[1],
      ]);
      if ("waiting" in tally)
        expect(tally.waiting, "jobs that the quiet tenant's went ahead of").toBeGreaterThan(0);
      console.log(`  survived: a neighbour ${name}`);
    }
    const { heldBack } = (await rig.host("/api/portico/usage")).body;
    expect(heldBack.filter(({ name }) => name === "hog").map(({ share }) => share)).toEqual(
      expect.arrayContaining(["connections", "scripts"]),
    );
  } finally {
    rig.close();
  }
});
