/** The host runs the portal; tenants are its customers. */
export type Side = "host" | "tenant";

export interface Permission {
  /** Starts with the module's id: `catalog.products.view`. */
  readonly id: string;
  readonly title: string;
  /** Limits the permission to one side. */
  readonly side?: Side;
  /** What it is of no use without on a screen. The role form ticks these along with it. */
  readonly needs?: readonly Permission[];
}

/** Who may use a page, action, endpoint or widget. There is no default. */
export type Access = Permission | "signed-in" | "anonymous";

/** Makes a permission. List it in a component's `permissions`, so that roles can grant it. */
export function definePermission(
  id: string,
  title: string,
  options: Pick<Permission, "side" | "needs"> = {},
): Permission {
  return { id, title, ...options };
}
