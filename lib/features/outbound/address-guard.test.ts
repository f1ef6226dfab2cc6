import { expect, onTestFinished, test } from "vitest";
import { startHttp } from "../../../test-support/start-http";
import { AddressGuard, isReachable } from "./address-guard";
import { createGuardedFetch } from "./guarded-fetch";

test.each(
  "127.0.0.1 0.0.0.0 10.1.2.3 172.16.0.1 192.168.1.1 169.254.0.1 100.64.0.1 224.0.0.1 ::1 :: fe80::1 fd00::1 ::ffff:10.0.0.1 64:ff9b::a00:1 2002:a00:1::".split(
    " ",
  ),
)("%s is refused unless allowed", (address) => {
  expect([isReachable(address, []), isReachable(address, ["0.0.0.0/0", "::/0"])]).toEqual([false, true]);
});

test("public addresses pass, and an allowed range lets in only itself", () => {
  expect(
    ["93.184.215.14", "2606:2800::1", "10.0.0.5", "10.0.1.5"].map((address) =>
      isReachable(address, ["10.0.0.0/24", "a.name"]),
    ),
  ).toEqual([true, true, true, false]);
});

test("a name is judged by all that it resolves to, and a number in any spelling by what it is", async () => {
  const names = { mixed: ["93.184.215.14", "10.0.0.1"], open: ["93.184.215.14"], inner: ["10.0.0.1"] };
  const guard = new AddressGuard(["inner"], async (host) => names[host] ?? []);
  const verdict = (host: string) => guard.admit(host).catch((error) => error.code);
  expect(
    await Promise.all(["mixed", "open", "inner", "absent", "2130706433", "0x7f.1", "[::1]"].map(verdict)),
  ).toEqual([
    "AddressRefused",
    "93.184.215.14",
    "10.0.0.1",
    "HostNotFound",
    ...Array(3).fill("AddressRefused"),
  ]);
});

test("a fetch connects to the address that was checked, and a redirect is checked again", async () => {
  const seen = [];
  const server = await startHttp((request, response) => {
    seen.push(`${request.headers.host.split(":")[0]}${request.url}`);
    if (request.url === "/away") response.writeHead(302, { location: `${server.url}/inner` });
    response.end(request.url === "/huge" ? Buffer.alloc(6 * 2 ** 20) : "hello");
  });
  onTestFinished(server.close);
  const fetch = createGuardedFetch(new AddressGuard(["allowed.test"], async () => ["127.0.0.1"]));
  const allowed = server.url.replace("127.0.0.1", "allowed.test");
  expect(await (await fetch(`${allowed}/`)).text()).toBe("hello");
  await expect(fetch(`${allowed}/away`)).rejects.toThrow("private or loopback");
  await expect(fetch(server.url.replace("127.0.0.1", "other.test"))).rejects.toThrow("private or loopback");
  await expect(fetch(`${allowed}/huge`)).rejects.toThrow("failed");
  await expect(fetch("file:///etc/hosts")).rejects.toThrow("must start with https://");
  expect(seen).toEqual(["allowed.test/", "allowed.test/away", "allowed.test/huge"]);
});
