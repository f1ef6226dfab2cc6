import type { ReactNode } from "react";
import { currentScope, read } from "@/app/_bridge/request";
import { Card, Status, TextLink } from "@/lib/ui";

/** For the administrator of a new portal. It goes away once two of the steps are done. */
export async function FirstSteps({ hasModule }: { hasModule: boolean }): Promise<ReactNode> {
  if ((await currentScope()).principal.permissions !== "all") return null;
  const [tenants, users] = await Promise.all([
    read("listTenants", { limit: 1 }),
    read("listUsers", { limit: 1 }),
  ]);
  const steps = [
    {
      title: "Install a module",
      href: "/admin/modules",
      text: "Catalog is a good first one. Nothing restarts.",
      isDone: hasModule,
    },
    {
      title: "Create a tenant",
      href: "/admin/tenants",
      text: "Each customer has its own users and data.",
      isDone: tenants.total > 0,
    },
    {
      title: "Add a colleague",
      href: "/admin/users",
      text: "Roles decide what each person may do.",
      isDone: users.total > 1,
    },
  ];
  if (steps.filter(({ isDone }) => isDone).length >= 2) return null;
  return (
    <Card title="First steps">
      <ol className="grid gap-4 md:grid-cols-3">
        {steps.map(({ title, href, text, isDone }) => (
          <li key={href}>
            <Status tone={isDone ? "success" : "neutral"}>
              <TextLink href={href}>{title}</TextLink>
              {isDone && <span className="text-muted">Done</span>}
            </Status>
            <p className="mt-0.5 pl-5.5 text-muted">{text}</p>
          </li>
        ))}
      </ol>
    </Card>
  );
}
