import fc from "fast-check";
import { expect, test } from "vitest";
import { startHarness } from "../../../test-support/start-harness";
import { contrastOf, readableAccent } from "./accent";
import { brandedEmail } from "./branded-email";
import { logoFileOf } from "./logo";

test("any accent can be read on each theme's backgrounds, and under its buttons' text", () => {
  const against = {
    light: ["#ffffff", "#f7f7f8", "#f0f0f2"],
    dark: ["#111214", "#191a1d", "#24262a"],
  } as const;
  fc.assert(
    fc.property(fc.nat(0xffffff), fc.constantFrom("light", "dark"), (number, theme) => {
      const accent = readableAccent(`#${number.toString(16).padStart(6, "0")}`, theme);
      for (const other of against[theme]) expect(contrastOf(accent, other)).toBeGreaterThanOrEqual(4.5);
    }),
  );
  expect([contrastOf("#000000", "#ffffff"), readableAccent("#3b4fd0", "light")]).toEqual([21, "#3b4fd0"]);
});

test("a logo is known by its bytes, however an editor saved it", () => {
  const svg = '<svg width="1"\r\n xmlns="http://www.w3.org/2000/svg"/>';
  const prologue = `\ufeff<?xml version="1.0"?>\n<!-- An editor -->\n<!DOCTYPE svg>\n${svg}`;
  for (const bytes of [Buffer.from(svg), Buffer.from(prologue), Buffer.from(prologue, "utf16le")])
    expect(logoFileOf(bytes)).toMatch(/\.svg$/);
  for (const text of ["", `<html>${svg}</html>`, "%PDF-1.7"])
    expect(() => logoFileOf(Buffer.from(text))).toThrow("not a PNG");
});

test("a name stays text in an email", () => {
  const name = '<b>"Tom" & Co';
  const { html, text } = brandedEmail(
    { name, logoUrl: "/_brand/a.png", accent: null },
    "https://example.com",
    { subject: name, paragraphs: [name] },
  );
  expect([html.includes("<b>"), html.includes("https://example.com/_brand/a.png"), text]).toEqual([
    false,
    true,
    `${name}\n`,
  ]);
});

test("a tenant has the host's look until it sets its own, and a domain belongs to one tenant, whose links use it", async () => {
  const harness = await startHarness({
    config: { publicUrl: "https://portal.example.com:8443", tenantDomain: "example.com" },
  });
  const [{ id }] = [await harness.createTenant("Acme"), await harness.createTenant("Rival")];
  const [host, acme] = [await harness.as(), await harness.as({ tenant: "Acme" })];
  const { branding, auth } = harness.portal.features;
  await host.api("/api/portico/brand", { method: "PATCH", body: { name: " Shop\r\nDesk ", accent: "036" } });
  await acme.api("/api/portico/brand", { method: "PATCH", body: { name: "Acme Admin" } });
  expect([await branding.read(null), await branding.read(id)]).toMatchObject([
    { name: "Shop Desk" },
    { name: "Acme Admin", accent: { light: "#003366" } },
  ]);

  const give = async (tenant: string, ...domains: string[]) =>
    (await host.api(`/api/portico/tenants/${tenant}/domains`, { method: "PUT", body: { domains } })).status;
  expect(await give("acme", " HTTPS://Admin.Müller.example/login\nacme.test.")).toBe(204);
  const refused = [
    "acme.test",
    "portal.example.com",
    "acme.example.com",
    "example.com",
    "10.0.0.1",
    "me@acme.example",
    "*.acme.test",
    "acme",
  ];
  expect(await Promise.all(refused.map((domain) => give("rival", domain)))).toEqual([
    409,
    ...Array(7).fill(400),
  ]);
  expect([await auth.siteOf("ACME.test:3000"), await auth.siteOf("other.test")]).toEqual([
    { name: "Acme", tenantId: id },
    undefined,
  ]);
  const { link } = (
    await acme.api("/api/portico/users", { body: { name: "New", email: "new@example.com", roleIds: [] } })
  ).body;
  expect(link).toMatch(/^https:\/\/admin\.xn--mller-kva\.example:8443\/login\/password/);
});
