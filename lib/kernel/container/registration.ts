import type {
  Lifetime,
  ServiceDefinition,
  ServiceRegistry,
  ServiceResolver,
  Token,
} from "../../sdk/services";

export interface Registration {
  /** The tokens that it answers to, as `slotOf` writes them. */
  readonly slots: readonly string[];
  /** A wrapper has no lifetime of its own: it takes that of the service inside it. */
  readonly lifetime: Lifetime | "wrapper";
  /** Made with the container, so that it is disposed even if nobody asks for it. */
  readonly isEager?: boolean;
  create(services: ServiceResolver, inner: unknown): unknown;
}

/** A token's identity, which doubles as its name in errors. */
export function slotOf({ id, key }: Token<unknown>): string {
  return key === undefined ? JSON.stringify(id) : `${JSON.stringify(id)} with key ${JSON.stringify(key)}`;
}

export function registrationOf({ token, keys, lifetime, create }: ServiceDefinition): Registration {
  const tokens = keys?.length ? [...new Set(keys)].map((key) => ({ id: token.id, key })) : [token];
  return { slots: tokens.map(slotOf), lifetime, create: (services) => create(services) };
}

/** A registry that appends to `registrations`. */
export function createRegistry(registrations: Registration[]): ServiceRegistry {
  const adder =
    (lifetime: Lifetime): ServiceRegistry["addScoped"] =>
    (token, create) => {
      registrations.push(registrationOf({ kind: "service", token, lifetime, create }));
    };
  return {
    addSingleton: adder("singleton"),
    addScoped: adder("scoped"),
    addTransient: adder("transient"),
    addInstance(token, instance) {
      registrations.push({
        slots: [slotOf(token)],
        lifetime: "singleton",
        isEager: true,
        create: () => instance,
      });
    },
    wrap(token, create) {
      registrations.push({
        slots: [slotOf(token)],
        lifetime: "wrapper",
        create: (services, inner) => create(inner as never, services),
      });
    },
  };
}
