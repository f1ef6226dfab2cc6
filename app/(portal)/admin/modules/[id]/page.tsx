import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type RouteProps, read, requireAccess, searchParamsOf } from "@/app/_bridge/request";
import type { ModuleDetail } from "@/lib/features/marketplace";
import { Alert, Card, Facts, PageHeader, Tabs, TextLink } from "@/lib/ui";
import { ModuleIcon } from "../module-icon";
import { ModuleStatus } from "../module-status";
import { type Offer, OperationButtons } from "./operation-buttons";
import { OperationProgress } from "./operation-progress";
import { moduleTabs } from "./tabs";

type Props = RouteProps<{ id: string }>;

export const metadata: Metadata = { title: "Module" };

const recentMs = 60_000;
const back = { href: "/admin/modules", label: "Modules" };

export default async function ModuleDetailPage(props: Props): Promise<ReactNode> {
  const scope = await requireAccess("viewModules");
  const [{ id }, { tab, version }] = await Promise.all([props.params, searchParamsOf(props)]);
  // Purging an uploaded module removes it from the marketplace, possibly while this page is open.
  const [purge] = (await read("listOperations", { moduleId: id, limit: 1 })).filter(
    ({ kind }) => kind === "purge",
  );
  if (purge && !(await read("listModules", {})).items.some((each) => each.id === id)) {
    return (
      <>
        <PageHeader title={id} back={back} />
        <OperationProgress operation={purge} moduleName={id} />
      </>
    );
  }
  const module = await read("getModule", { id });
  const canManage = scope.can("manageModules");
  const [main, ...others] = canManage ? offersFor(module, version) : [];
  const blocker = main && (await read("planOperation", { moduleId: id, ...main, isPreview: true })).blocker;
  const [latest] = module.operations;
  const isNews =
    latest && (latest.status !== "succeeded" || Date.now() - latest.createdAt.getTime() < recentMs);
  const isBusy = latest?.status === "queued" || latest?.status === "running";
  const active = moduleTabs.find(({ key }) => key === tab) ?? moduleTabs[0];
  return (
    <>
      <PageHeader
        title={module.name}
        description={module.publisher}
        icon={<ModuleIcon name={module.icon} />}
        back={back}
        actions={
          <>
            {blocker && !isBusy && <p className="max-w-md text-xs text-warning">{blocker}</p>}
            {main && (
              <OperationButtons
                module={{ id, name: module.name }}
                main={main}
                others={others}
                isBusy={isBusy}
                isBlocked={Boolean(blocker)}
              />
            )}
          </>
        }
      />
      {module.reason && (
        <Alert tone="danger" title="This module is not running">
          {module.reason}
        </Alert>
      )}
      {module.waitingFor.length > 0 && (
        <Alert tone="warning" title={`This module waits for ${module.waitingFor.join(" and ")}`}>
          It starts by itself once that runs.
        </Alert>
      )}
      {isNews && latest.error !== (module.reason ?? "") && (
        <OperationProgress key={latest.id} operation={latest} moduleName={module.name} />
      )}
      <Tabs
        tabs={moduleTabs.map(({ key, label }) => ({
          label,
          href: `/admin/modules/${id}?tab=${key}`,
          isActive: key === active.key,
        }))}
      />
      <div className="grid grid-cols-1 items-start gap-4 lg:grid-cols-[minmax(0,1fr)_18rem]">
        <active.Content module={module} canManage={canManage} />
        <ModuleFacts module={module} />
      </div>
    </>
  );
}

/** The actions available for the module, most relevant first. */
function offersFor(module: ModuleDetail, uploaded: string | undefined): Offer[] {
  const { state, isEnabled, isSystem, previousVersion, versions } = module;
  if (isSystem) return [];
  const chosen = versions.find((each) => each.version === uploaded && each.outcome === "untried")?.version;
  if (!state)
    return [
      { kind: "install", version: chosen },
      ...(module.hasKeptData ? [{ kind: "purge" } as const] : []),
    ];
  const update = chosen && chosen !== module.version ? chosen : module.update;
  const offers: (Offer | false)[] = [
    update !== null && { kind: "update", version: update, allowDowngrade: true },
    state !== "Ready" && { kind: "repair" },
    { kind: isEnabled ? "disable" : "enable" },
    previousVersion !== null && { kind: "rollback", version: previousVersion },
    state === "Ready" && { kind: "repair" },
    { kind: "uninstall" },
  ];
  return offers.filter((offer) => offer !== false);
}

function ModuleFacts({ module }: { module: ModuleDetail }): ReactNode {
  const needs = Object.entries(module.dependencies).map(([id, range]) => (
    <div key={id}>
      <TextLink href={`/admin/modules/${id}`}>{id}</TextLink> {range}
    </div>
  ));
  return (
    <Card title="Details">
      <Facts
        facts={{
          Status: <ModuleStatus module={module} />,
          Version: module.version,
          Id: module.id,
          Kind: module.isSystem ? "System module, always on" : null,
          Portico: module.portal === "*" ? "Any version" : module.portal,
          Needs: needs.length > 0 ? needs : "No other module",
          Connection: module.outline.connection,
        }}
      />
    </Card>
  );
}
