import { describe, expect, test } from "vitest";
import { defineService, defineToken, type ServiceRegistry } from "../../sdk";
import { Container } from "./container";
import { createRegistry, registrationOf } from "./registration";
import { SingletonStore } from "./singleton-store";

const token = defineToken<unknown>("test.a");
const other = defineToken<unknown>("test.b");

function registered(register: (services: ServiceRegistry) => void) {
  const registrations = [];
  register(createRegistry(registrations));
  return registrations;
}

const containerOf = (register: (services: ServiceRegistry) => void, errors = []) =>
  new Container(registered(register), new SingletonStore((error) => errors.push(error)));

describe("lifetimes", () => {
  test.each([
    ["addSingleton", true, true],
    ["addScoped", true, false],
    ["addTransient", false, false],
  ])("%s", (method, isSameInScope, isSameAcross) => {
    const container = containerOf((services) => services[method](token, () => ({})));
    const [one, two] = [container.createScope().services, container.createScope().services];
    const first = one.get(token);
    expect([one.get(token) === first, two.get(token) === first]).toEqual([isSameInScope, isSameAcross]);
  });

  test("services are disposed with their scope or container, newest first and on past an error", async () => {
    const [order, errors] = [[], []];
    const container = containerOf((services) => {
      services.addInstance(token.keyed("instance"), { [Symbol.dispose]: () => order.push("instance") });
      services.addScoped(token, () => ({ dispose: () => order.push("scoped") }));
      services.addTransient(other, () => ({ dispose: () => Promise.reject(new Error("stuck")) }));
    }, errors);
    const scope = container.createScope();
    scope.services.get(token);
    scope.services.get(other);
    await scope.dispose();
    expect([order, errors.length]).toEqual([["scoped"], 1]);
    expect(() => scope.services.get(token)).toThrow("disposed");
    await container.dispose();
    expect(order).toEqual(["scoped", "instance"]);
  });

  test.each(["get", "find", "getAll", "lazy"])(
    "a singleton may not capture a scoped service by %s",
    (lookup) => {
      const container = containerOf((services) => {
        services.addScoped(other, () => 1);
        services.addSingleton(token, (each) => each[lookup](other));
      });
      expect(() => container.createScope().services.get(token)).toThrow(
        'The singleton "test.a" cannot use the scoped service "test.b"',
      );
    },
  );

  test("nor through a transient", () => {
    const container = containerOf((services) => {
      services.addScoped(other, () => 1);
      services.addTransient(other.keyed("between"), (each) => each.get(other));
      services.addSingleton(token, (each) => each.get(other.keyed("between")));
    });
    expect(() => container.createScope().services.get(token)).toThrow("cannot use the scoped service");
  });

  test("a cycle is reported as its path", () => {
    const container = containerOf((services) => {
      services.addScoped(token, (each) => each.get(other));
      services.addScoped(other, (each) => each.get(token));
    });
    expect(() => container.createScope().services.get(token)).toThrow('"test.a" → "test.b" → "test.a"');
  });
});

describe("keys", () => {
  test("the last under a key wins, all can be listed, and an unkeyed lookup sees none", () => {
    const { services } = containerOf((each) => {
      for (const value of [1, 2, 3]) each.addInstance(token.keyed("k"), value);
    }).createScope();
    expect([services.get(token.keyed("k")), services.getAll(token.keyed("k"))]).toEqual([3, [1, 2, 3]]);
    expect([services.find(token), services.getAll(token), services.find(token.keyed("other"))]).toEqual([
      undefined,
      [],
      undefined,
    ]);
    expect(() => services.get(token.keyed("other"))).toThrow('"test.a" with key "other"');
  });

  test("a lazy lookup makes nothing until it is called", () => {
    let made = 0;
    const later = containerOf((each) => each.addTransient(token.keyed("k"), () => ++made))
      .createScope()
      .services.lazy(token.keyed("k"));
    expect([made, later(), later()]).toEqual([0, 1, 1]);
  });

  test("a definition answers to each of its keys with one instance", () => {
    const definition = defineService({ token, lifetime: "singleton", keys: ["x", "y"], create: () => ({}) });
    const { services } = new Container(
      [registrationOf(definition)],
      new SingletonStore(() => {}),
    ).createScope();
    expect(services.get(token.keyed("x"))).toBe(services.get(token.keyed("y")));
    expect(services.find(token)).toBeUndefined();
  });
});

test("a singleton survives a change that does not touch it, and is made again after one that does", async () => {
  const store = new SingletonStore(() => {});
  const base = registered((services) => {
    services.addInstance(other, "plain");
    services.addSingleton(token, (each) => ({ of: each.get(other) }));
  });
  const valueIn = (registrations) => new Container(registrations, store).createScope().services.get(token);
  const first = valueIn(base);
  expect(
    valueIn([...base, ...registered((services) => services.addInstance(other.keyed("unrelated"), 1))]),
  ).toBe(first);
  expect(
    valueIn([...base, ...registered((services) => services.wrap(other, (inner) => `wrapped ${inner}`))]),
  ).toEqual({ of: "wrapped plain" });
});
