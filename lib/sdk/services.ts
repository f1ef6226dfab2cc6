/** Names a service and carries its type. Tokens are equal when their id and key are. */
export interface Token<T> {
  readonly id: string;
  readonly key?: string;
  /** Never set. It ties the token to its service's type. */
  readonly serviceType?: T;
}

export interface KeyableToken<T> extends Token<T> {
  /** The same service under a key. Keyed and unkeyed registrations never see each other. */
  keyed(key: string): Token<T>;
}

/** Makes a token. Start its id with the module's id: `catalog.products`. */
export function defineToken<T>(id: string): KeyableToken<T> {
  return { id, keyed: (key) => ({ id, key }) };
}

export type Lifetime = "singleton" | "scoped" | "transient";

export type Factory<T> = (services: ServiceResolver) => T;

export interface ServiceResolver {
  /** The last registration. Throws when there is none. */
  get<T>(token: Token<T>): T;
  /** The last registration, if there is one. */
  find<T>(token: Token<T>): T | undefined;
  /** Every registration, first to last. */
  getAll<T>(token: Token<T>): T[];
  /** The keys that a service is registered under, first to last. */
  keysOf(token: Token<unknown>): string[];
  /** Like `get`, but the service is made when the returned function is first called. */
  lazy<T>(token: Token<T>): () => T;
}

/**
 * The last registration of a token wins, so adding one replaces a service until the module is disabled.
 * A service with `dispose`, `Symbol.dispose` or `Symbol.asyncDispose` is disposed with its scope or module.
 */
export interface ServiceRegistry {
  addSingleton<T>(token: Token<T>, create: Factory<NoInfer<T>>): void;
  /** One instance per request, action, event or job. */
  addScoped<T>(token: Token<T>, create: Factory<NoInfer<T>>): void;
  addTransient<T>(token: Token<T>, create: Factory<NoInfer<T>>): void;
  addInstance<T>(token: Token<T>, instance: NoInfer<T>): void;
  /** Replaces the service with one built around it, which keeps its lifetime. */
  wrap<T>(token: Token<T>, create: (inner: T, services: ServiceResolver) => NoInfer<T>): void;
}

export interface ServiceOptions<T> {
  readonly token: Token<T>;
  readonly lifetime: Lifetime;
  /** With keys, one registration answers to each of them, and not to the bare token. */
  readonly keys?: readonly string[];
  readonly create: Factory<NoInfer<T>>;
}

export interface ServiceDefinition<T = unknown> extends ServiceOptions<T> {
  readonly kind: "service";
}

/** A service that is registered by being exported from the module's entry file. */
export function defineService<T>(options: ServiceOptions<T>): ServiceDefinition<T> {
  return { ...options, kind: "service" };
}
