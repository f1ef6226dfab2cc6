import type { ReactNode } from "react";
import type { ModuleSummary } from "@/lib/features/marketplace";
import { statusOf } from "../admin/modules/module-status";

const box = { width: 128, height: 44, gapX: 44, gapY: 14 };

interface Placed {
  readonly module: ModuleSummary;
  readonly x: number;
  readonly y: number;
}

/** Each module sits one column to the right of the last that it needs. */
function place(modules: readonly ModuleSummary[]): Map<string, Placed> {
  const columns = new Map<string, number>();
  const heights: number[] = [];
  const placed = new Map<string, Placed>();
  // `requires` is transitive, so a module always has a longer list than any that it needs.
  for (const module of modules.toSorted((a, b) => a.requires.length - b.requires.length)) {
    const column = Math.max(-1, ...module.requires.map((id) => columns.get(id) ?? -1)) + 1;
    const row = heights[column] ?? 0;
    heights[column] = row + 1;
    columns.set(module.id, column);
    placed.set(module.id, {
      module,
      x: 1 + column * (box.width + box.gapX),
      y: 1 + row * (box.height + box.gapY),
    });
  }
  return placed;
}

export function DependencyGraph({ modules }: { modules: readonly ModuleSummary[] }): ReactNode {
  const placed = place(modules);
  const nodes = [...placed.values()];
  const isIndirect = (id: string, { requires }: ModuleSummary): boolean =>
    requires.some((other) => placed.get(other)?.module.requires.includes(id));
  const edges = nodes.flatMap((from) =>
    from.module.requires.flatMap((id) => (isIndirect(id, from.module) ? [] : [{ from, to: placed.get(id) }])),
  );
  const size = {
    width: Math.max(...nodes.map(({ x }) => x)) + box.width + 1,
    height: Math.max(...nodes.map(({ y }) => y)) + box.height + 1,
  };
  return (
    <div className="max-h-80 overflow-auto">
      <svg
        viewBox={`0 0 ${size.width} ${size.height}`}
        // It shrinks a little to fit before it scrolls.
        style={{ maxWidth: size.width, minWidth: size.width * 0.8 }}
        aria-label="Modules, with an arrow to each that they need"
      >
        <marker id="needs" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto">
          <path d="M0 0L8 4L0 8z" className="fill-muted" />
        </marker>
        {edges.map(({ from, to }) => {
          if (!to) return null;
          const [startY, endY, endX] = [from.y + box.height / 2, to.y + box.height / 2, to.x + box.width];
          const d = `M${from.x} ${startY}C${from.x - 24} ${startY} ${endX + 24} ${endY} ${endX} ${endY}`;
          return (
            <path
              key={`${from.module.id} ${to.module.id}`}
              d={d}
              markerEnd="url(#needs)"
              className="fill-none stroke-muted"
            />
          );
        })}
        {nodes.map(({ module, x, y }) => (
          <a
            key={module.id}
            href={`/admin/modules/${module.id}`}
            aria-description={`Needs ${module.requires.join(", ") || "nothing"}`}
          >
            <rect
              x={x}
              y={y}
              width={box.width}
              height={box.height}
              rx={6}
              className="fill-canvas stroke-edge"
            />
            <text x={x + 10} y={y + 18} className="fill-ink text-[13px] font-medium">
              {module.name.length > 15 ? `${module.name.slice(0, 14)}…` : module.name}
            </text>
            <text x={x + 10} y={y + 34} className="fill-muted text-[11px]">
              {module.version.split("+")[0]} · {statusOf(module).label}
            </text>
          </a>
        ))}
      </svg>
    </div>
  );
}
