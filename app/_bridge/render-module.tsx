import type { Rendering } from "@/lib/features/pages";
import "server-only";
import Link from "next/link";
import { type ComponentProps, createElement, type ReactNode } from "react";
import { slot } from "@/lib/host/server/slot";
import type { Context } from "@/lib/sdk/context";
import * as ui from "@/lib/ui";
import { dispatch } from "./dispatch";
import { Island } from "./island";

function ModuleLink(props: ComponentProps<typeof Link>): ReactNode {
  return <Link prefetch={false} {...props} />;
}

slot.routeParts = { ui, Link: ModuleLink, Island, dispatch };

/** A module's page or widget, with its styles. Rejects with what the component itself throws. */
export async function renderModule<Props extends { context: Context }>(
  { open, stylesUrl }: Rendering,
  component: (props: Props) => ReactNode | Promise<ReactNode>,
  ownProps: Omit<Props, "context">,
): Promise<ReactNode> {
  const props = { ...ownProps, context: await open() } as Props;
  // Call an async component directly (it uses no hooks), so that its errors can still set the HTTP status.
  const isAsync = component.constructor.name === "AsyncFunction";
  return (
    <>
      {stylesUrl && <link rel="stylesheet" href={stylesUrl} precedence="modules" />}
      {isAsync ? await component(props) : createElement(component, props)}
    </>
  );
}
