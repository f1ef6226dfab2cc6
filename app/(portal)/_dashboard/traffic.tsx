import type { ReactNode } from "react";
import { read } from "@/app/_bridge/request";
import type { Period } from "@/lib/features/usage";
import { BarChart, Card } from "@/lib/ui";
import { HeldBackCard } from "../_usage/held-back-card";
import { TrafficCard } from "../_usage/traffic-card";

export async function Traffic({ period }: { period: Period }): Promise<ReactNode> {
  const usage = await read("getUsage", { period });
  return (
    <>
      <TrafficCard usage={usage} period={period} />
      {usage.busiest.length + usage.heldBack.length > 0 && (
        <div className="grid gap-4 lg:grid-cols-2">
          <Card title="Busiest tenants">
            {usage.busiest.length === 0 && (
              <p className="text-muted">No tenant has made a request in this period.</p>
            )}
            <BarChart
              label="Requests by tenant"
              bars={usage.busiest.map(({ name, requests }) => ({
                label: name.length > 24 ? `${name.slice(0, 23)}…` : name,
                value: requests,
              }))}
            />
          </Card>
          <HeldBackCard rows={usage.heldBack} showsNames />
        </div>
      )}
    </>
  );
}
