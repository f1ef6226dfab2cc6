import { expect, test } from "vitest";
import { chooseConnection, indexGroups } from "./choose-connection";

const groups = indexGroups({
  Sales: { connections: ["Catalog", "Ordering"], usedByTenants: true },
  Ledger: { connections: ["Journal"], usedByTenants: false },
});
const strings = (owner: string, names: string[]) => (name: string) =>
  names.filter((each) => each.toLowerCase() === name).map((each) => `${owner} ${each}`)[0];
const host = strings("host", ["Default", "Billing", "Sales", "Ledger"]);

test.each([
  [undefined, "Billing", "host Billing"],
  [undefined, "Ordering", "host Sales"],
  [undefined, "Notes", "host Default"],
  [[], "Catalog", "host Sales"],
  [["Default"], "Billing", "tenant Default"],
  [["Default", "Sales"], "Ordering", "tenant Sales"],
  [["Default", "Sales", "Ordering"], "Ordering", "tenant Ordering"],
  [["Default", "Sales", "Ordering"], "Catalog", "tenant Sales"],
  [["Ordering"], "Catalog", "host Sales"],
  [["Ordering"], "Notes", "host Default"],
  [["Default", "Ledger"], "Journal", "tenant Default"],
  [["Ledger"], "Journal", "host Ledger"],
  [["Sales"], "oRDERING", "tenant Sales"],
  [["Default"], "", "tenant Default"],
  [["Sales"], "", "host Default"],
])("a tenant with %j asking for %j gets %s", (has, name, result) => {
  expect(chooseConnection(name, groups, host, has && strings("tenant", has)).connectionString).toBe(result);
});

test("a string of spaces is not set", () => {
  expect(chooseConnection("Notes", groups, host, () => "  ")).toEqual({
    connectionString: "host Default",
    rule: "the host's Default",
  });
});

test("a name in two groups is an error that names both", () => {
  const group = (name: string) => ({ connections: [name], usedByTenants: true });
  expect(() => indexGroups({ Sales: group("Catalog"), Stock: group("catalog") })).toThrow(
    '"Sales" and "Stock"',
  );
});
