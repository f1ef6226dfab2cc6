/** The host runs the portal; tenants are its customers. */
export type Side = "host" | "tenant";

export interface Permission {
  /** Starts with the module's id: `catalog.products.view`. */
  readonly id: string;
  readonly title: string;
  /** Limits the permission to one side. */
  readonly side?: Side;
}

/** Who may use a page, action, endpoint or widget. There is no default. */
export type Access = Permission | "signed-in" | "anonymous";

/** Makes a permission. List it in a component's `permissions`, so that roles can grant it. */
export function definePermission(id: string, title: string, options: { side?: Side } = {}): Permission {
  return { id, title, ...options };
}
