import { createElement, type ReactNode } from "react";
import { web } from "@/lib/host/server/slot";

/** An icon that a module chose by name. It is drawn on the server, so the browser loads no icon set. */
export async function NamedIcon({
  name,
  className,
}: {
  name: string | null | undefined;
  className: string;
}): Promise<ReactNode> {
  const shape = await web().loadIcon(name);
  return (
    <svg
      aria-hidden="true"
      viewBox="0 0 24 24"
      fill="none"
      stroke="currentColor"
      strokeWidth={1.75}
      strokeLinecap="round"
      strokeLinejoin="round"
      className={className}
    >
      {shape.map(([tag, attributes]) => createElement(tag, attributes))}
    </svg>
  );
}
