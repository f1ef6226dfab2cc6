import { expect, onTestFinished, test } from "vitest";
import { buildSpec, makeModule } from "../../../test-support/make-module";
import { startHarness, startTrace } from "../../../test-support/start-harness";
import { startHttp } from "../../../test-support/start-http";
import { extractArchive } from "../../kernel/packages/extract-archive";
import { readPackage } from "../../kernel/packages/read-package";
import { generateSigningKey } from "../../kernel/packages/signature";
import { packFiles } from "../../toolchain/pack-files";
import { integrityOf, RegistryClient } from "./registry-client";
import { RegistryIndex } from "./registry-index";

test("signatures decide what needs consent, before any code runs", async () => {
  const harness = await startHarness();
  const [ours, theirs] = [generateSigningKey(), generateSigningKey()];
  const signed = async (version: string, key?) =>
    packFiles(
      (await buildSpec({ id: "demo", version, source: 'trace("ran");', component: "" })).files,
      key?.privateKey,
    );
  const install = async (archive: Buffer, allowUnsigned = false) => {
    const trace = startTrace();
    const operate = async () =>
      harness.operate({
        kind: "install",
        moduleId: "demo",
        version: (await harness.portal.features.marketplace.marketplace.upload(archive)).manifest.version,
        allowUnsigned,
      });
    return operate().then(
      ({ status }) => status,
      (error) => (trace.length > 0 ? "its code ran" : error.message),
    );
  };
  const first = await signed("1.0.0", ours);
  const tampered = new Map(await extractArchive(first));
  expect(
    await install(packFiles(tampered.set("server.js", Buffer.from(`${tampered.get("server.js")} `))), true),
  ).toContain("changed after it was signed");
  expect(await install(await signed("1.0.0"))).toContain("--allow-unsigned");
  expect(await install(first)).toContain("no trusted publisher has signed");
  for (const { publicKey } of [ours, theirs])
    await harness.portal.features.marketplace.marketplace.publishers.trust({ name: "Known", key: publicKey });
  expect(await install(first)).toBe("succeeded");
  const other = await signed("1.1.0", theirs);
  expect([await install(other), await install(other, true)]).toEqual([
    expect.stringContaining("not signed with the key of the installed one"),
    "succeeded",
  ]);

  await harness.restart({ config: { modules: { requireSignatures: true } } });
  expect(await install(await signed("1.2.0"), true)).toContain("modules.requireSignatures");
  expect(await install(await signed("1.3.0", generateSigningKey()), true)).toContain(
    "modules.requireSignatures",
  );
  expect((await harness.install("catalog")).status).toBe("succeeded");
});

test("a registry's token goes to no other host, a wrong checksum or content is refused, and a dead registry stops nothing else", async () => {
  const archives = {
    good: await makeModule({ id: "good" }),
    swapped: await makeModule({ id: "swapped" }),
    liar: await makeModule({ id: "other" }),
  };
  const { manifest } = await readPackage(archives.good);
  const tokens = { registry: new Set(), elsewhere: new Set() };
  const elsewhere = await startHttp((request, response) => {
    tokens.elsewhere.add(request.headers.authorization);
    response.end(archives[request.url.slice(1)]);
  });
  const registry = await startHttp((request, response) => {
    tokens.registry.add(request.headers.authorization);
    const { pathname, searchParams } = new URL(request.url, registry.url);
    const id = pathname.split("/").at(-1);
    if (pathname.startsWith("/file/"))
      return response.writeHead(302, { location: `${elsewhere.url}/${id}` }).end();
    const page = Object.keys(archives).splice(
      Number(searchParams.get("from")),
      Number(searchParams.get("size")),
    );
    if (id === "search")
      return response.end(JSON.stringify({ objects: page.map((name) => ({ package: { name } })) }));
    const dist = {
      tarball: `${registry.url}/file/${id}`,
      integrity: integrityOf(id === "swapped" ? archives.good : archives[id]),
    };
    response.end(
      JSON.stringify({
        versions: { "1.0.0": { portico: { ...manifest, id }, dist }, "2.0.0": { name: "not a module" } },
      }),
    );
  });
  onTestFinished(elsewhere.close);
  expect(
    (await new RegistryIndex(new RegistryClient({ url: registry.url, token: "hush" }), 2).offers(30))
      .releases,
  ).toHaveLength(3);

  const harness = await startHarness({
    env: { PORTICO_REGISTRY: registry.url, PORTICO_REGISTRY_TOKEN: "hush" },
  });
  const install = (moduleId: string) => harness.operate({ kind: "install", moduleId, allowUnsigned: true });
  await install("good");
  await expect(install("swapped")).rejects.toThrow("does not match the checksum");
  await expect(install("liar")).rejects.toThrow('its file holds "other"');
  expect(tokens).toEqual({ registry: new Set(["Bearer hush"]), elsewhere: new Set([undefined]) });

  registry.close();
  const admin = await harness.as();
  await expect
    .poll(async () => (await admin.api("/api/portico/modules")).body.registryProblem)
    .toContain("cannot be reached");
  await expect(install("absent")).rejects.toThrow("cannot be reached");
  expect((await install("catalog")).status).toBe("succeeded");
});
