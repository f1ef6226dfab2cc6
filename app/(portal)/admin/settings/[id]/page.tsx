import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type RouteProps, read } from "@/app/_bridge/request";
import { Card, PageHeader } from "@/lib/ui";
import { SettingsForm } from "../settings-form";

export const metadata: Metadata = { title: "Module settings" };

export default async function SettingsPage({ params }: RouteProps<{ id: string }>): Promise<ReactNode> {
  const view = await read("getSettings", await params);
  return (
    <>
      <PageHeader
        title={view.title}
        description={view.description}
        back={{ href: "/admin/settings", label: "Module settings" }}
      />
      <Card className="max-w-xl">
        <SettingsForm view={view} />
      </Card>
    </>
  );
}
