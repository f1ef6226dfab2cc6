// What built modules and the portal agree on. Modules built with an earlier release rely on all of it.

/** A bundle imports this for its islands and actions. */
export const bridgeImport = "portico:bridge";

export const serverImports = [
  "react",
  "react/jsx-runtime",
  "next/link",
  "next/headers",
  "next/navigation",
  "next/cache",
  "drizzle-orm",
  "drizzle-orm/pg-core",
  "zod",
  "server-only",
  "portico-portal/sdk",
  "portico-portal/ui",
] as const;

export const clientImports = [
  "react",
  "react/jsx-runtime",
  "react-dom",
  "next/link",
  "next/navigation",
  "@tanstack/react-query",
  "portico-portal/ui",
] as const;

/** A module's utility classes apply only to elements that also have this class. */
export function scopeClassOf(moduleId: string): string {
  return `mod_${moduleId}`;
}

type CreateElement = (type: unknown, props: object, key?: unknown) => unknown;

export interface JsxRuntime {
  readonly Fragment: unknown;
  readonly jsx: CreateElement;
  readonly jsxs: CreateElement;
}

/** A JSX runtime that adds the module's scope class to every `className` that the module writes. */
export function createScopedJsx({ Fragment, jsx, jsxs }: JsxRuntime, moduleId: string): JsxRuntime {
  const scopeClass = scopeClassOf(moduleId);
  const scoped =
    (create: CreateElement): CreateElement =>
    (type, props, key) => {
      const hasClasses = "className" in props && typeof props.className === "string";
      return create(
        type,
        hasClasses ? { ...props, className: `${props.className} ${scopeClass}` } : props,
        key,
      );
    };
  return { Fragment, jsx: scoped(jsx), jsxs: scoped(jsxs) };
}

/** A client bundle is CommonJS. The browser imports it wrapped as a function, and supplies the `require`. */
export function wrapClientBundle(code: string): string {
  return `export default function (module, exports, require) {${code}\n}`;
}
