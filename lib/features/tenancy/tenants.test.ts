import { expect, test } from "vitest";
import { tenantName } from "./tenants";

test.each([
  "WWW",
  " www. ",
  "ＷＷＷ",
  "wẃw",
  "北京市海淀区中关村软件园第一科技发展股份有限公司华北销售服务总部",
])("%s could not sign in at its subdomain, and is refused as a name", (name) =>
  expect(tenantName.safeParse(name).error?.issues[0].message).toContain("subdomain"),
);

test.each(["WWW Ltd", "Café Müller & Co.", "株式会社山田", "شركة النور", "3M"])("%s is a name", (name) =>
  expect(tenantName.parse(name)).toBe(name),
);
