"use client";

import Script from "next/script";
import { type ReactNode, useEffect, useRef } from "react";

declare const SwaggerUIBundle: (options: object) => unknown;

export function Explorer({ url }: { url: string }): ReactNode {
  const container = useRef<HTMLDivElement>(null);
  useEffect(followTheme, []);
  // Without a null validator, Swagger UI would send the document's address to its makers' site.
  const show = (): void =>
    void SwaggerUIBundle({
      domNode: container.current,
      url,
      validatorUrl: null,
      defaultModelsExpandDepth: -1,
    });
  return (
    <>
      <link rel="stylesheet" href="/_swagger/swagger-ui.css" precedence="explorer" />
      <Script src="/_swagger/swagger-ui-bundle.js" onReady={show} />
      <div ref={container} className="explorer" />
    </>
  );
}

/** Swagger UI has a dark theme of its own, behind a class on the root. */
function followTheme(): () => void {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");
  const apply = (): void =>
    void root.classList.toggle(
      "dark-mode",
      root.dataset.theme === "dark" || (root.dataset.theme !== "light" && system.matches),
    );
  const observer = new MutationObserver(apply);
  observer.observe(root, { attributeFilter: ["data-theme"] });
  system.addEventListener("change", apply);
  apply();
  return () => {
    observer.disconnect();
    system.removeEventListener("change", apply);
    root.classList.remove("dark-mode");
  };
}
