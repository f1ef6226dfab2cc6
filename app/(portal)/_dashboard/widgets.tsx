import { type ReactNode, Suspense } from "react";
import { renderModule } from "@/app/_bridge/render-module";
import type { FoundWidget } from "@/lib/features/pages";
import { PorticoError } from "@/lib/sdk/portico-error";
import { Card, Status } from "@/lib/ui";
import { WidgetBoundary } from "./widget-boundary";

/** Each widget streams in separately, so a slow or broken widget does not block the page. */
export function Widgets({ widgets }: { widgets: readonly FoundWidget[] }): ReactNode {
  if (widgets.length === 0) return null;
  return (
    <div className="grid gap-4 lg:grid-cols-2">
      {widgets.map((found) => (
        <Card key={found.key} title={found.widget.title} className="lg:last:odd:col-span-2">
          <WidgetBoundary>
            <Suspense fallback={<Status tone="busy">Loading</Status>}>
              <Widget found={found} />
            </Suspense>
          </WidgetBoundary>
        </Card>
      ))}
    </div>
  );
}

function Widget({ found }: { found: FoundWidget }): Promise<ReactNode> {
  return renderModule(found, found.widget.component, {}).catch((error: unknown) => {
    if (!PorticoError.is(error)) throw error;
    return <p className="text-muted">{error.message}</p>;
  });
}
