import type { ReactNode } from "react";
import { sideIdOf } from "@/lib/foundation/bridge/side-header";
import { ActionButton } from "@/lib/ui";
import { portalAction } from "../_bridge/portal-action";
import { currentScope } from "../_bridge/request";
import { AccountMenu } from "../_shell/account-menu";
import { Logo } from "../_shell/logo";
import { ShownSide } from "../_shell/shown-side";
import { Sidebar } from "../_shell/sidebar";

export default async function PortalLayout({
  children,
  navigation,
}: {
  children: ReactNode;
  navigation: ReactNode;
}): Promise<ReactNode> {
  const { user, tenant, isImpersonating } = (await currentScope()).principal;
  const side = sideIdOf(tenant);
  const content = (
    // The key keeps a form that was opened for one side from staying open on another.
    <main
      key={side}
      id="content"
      data-side={side}
      tabIndex={-1}
      className="mx-auto max-w-7xl space-y-4 p-4 outline-none md:px-8 md:py-6"
    >
      {children}
    </main>
  );
  // Only a page that is for anonymous readers gets this far without a user.
  if (!user) return content;
  return (
    <div className="md:flex">
      <a
        href="#content"
        className="fixed top-2 left-2 z-50 -translate-y-20 rounded-md bg-surface px-3 py-2 focus:translate-y-0"
      >
        Skip to content
      </a>
      <ShownSide side={side} />
      <Sidebar logo={<Logo />}>
        {navigation}
        <AccountMenu name={user.name} side={tenant?.name ?? "Host"} />
      </Sidebar>
      <div className="min-w-0 flex-1">
        {isImpersonating && (
          <section aria-label="Open as a tenant" className="sticky top-14 z-20 bg-surface md:top-0">
            <div className="flex items-center justify-between gap-3 border-b border-warning/40 bg-warning/15 px-4 py-1.5 md:px-8">
              <p>
                You are working as the tenant <strong>{tenant?.name}</strong>. Changes affect its data.
              </p>
              <ActionButton action={portalAction("endVisit")} redirectTo="/admin/tenants">
                Back to host
              </ActionButton>
            </div>
          </section>
        )}
        {content}
      </div>
    </div>
  );
}
