import type { Metadata } from "next";
import type { ReactNode } from "react";
import { features, type RouteProps, requireAccess, searchParamsOf } from "@/app/_bridge/request";
import { ListToolbar, PageHeader } from "@/lib/ui";
import { Explorer } from "./explorer";
import "./explorer.css";

export const metadata: Metadata = { title: "API explorer" };

export default async function SwaggerPage(props: RouteProps): Promise<ReactNode> {
  const versions = features().api.listVersions(await requireAccess("signed-in"));
  const asked = (await searchParamsOf(props)).version;
  const version = versions.find((each) => each === asked) ?? versions[0];
  const options = Object.fromEntries(
    versions.map((each, index) => [index === 0 ? "" : each, `Version ${each}`]),
  );
  const url = `/api/openapi/v${version}.json`;
  return (
    <>
      <PageHeader title="API explorer" description='"Try it out" sends real requests, as you.' />
      <ListToolbar filters={[{ name: "version", label: "API version", options }]}>
        <a href={url} className="font-medium text-accent hover:underline">
          OpenAPI document
        </a>
      </ListToolbar>
      <Explorer key={url} url={url} />
    </>
  );
}
