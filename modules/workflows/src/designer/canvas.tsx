import {
  Background,
  Controls,
  type Edge,
  Handle,
  MarkerType,
  type Node,
  type NodeChange,
  type NodeProps,
  Position,
  ReactFlow,
  useNodesInitialized,
  useReactFlow,
} from "@xyflow/react";
import "@xyflow/react/dist/base.css";
import { Status } from "portico-portal/ui";
import { type CSSProperties, type ReactNode, useEffect, useState } from "react";
import type { Definition } from "../contracts";
import { connect, moveTo, type StepChoice, triggerId, triggerLabels } from "./graph";

type Box = Node<{ title: string; detail: string; outcomes: readonly string[]; hasProblem: boolean }>;

export interface CanvasProps {
  definition: Definition;
  choices: readonly StepChoice[];
  selected: string;
  faulty: ReadonlySet<string>;
  isReadOnly: boolean;
  onSelect(id: string): void;
  onChange(change: (definition: Definition) => Definition): void;
}

const handleClasses = "size-2.5 rounded-full border border-surface bg-muted";

function BoxNode({ id, data: { title, detail, outcomes, hasProblem }, selected }: NodeProps<Box>): ReactNode {
  return (
    <div
      className={`w-52 rounded-lg border bg-surface shadow-sm ${selected ? "border-accent ring-1 ring-accent" : "border-edge"}`}
    >
      {id !== triggerId && <Handle type="target" position={Position.Top} className={handleClasses} />}
      <div className="px-3 py-2">
        <div className="truncate font-medium">{title}</div>
        <div className="truncate text-xs text-muted">
          {hasProblem ? <Status tone="danger">Needs attention</Status> : detail}
        </div>
      </div>
      <div className={`flex text-center text-xs text-muted ${outcomes.length > 1 ? "border-t" : ""}`}>
        {outcomes.map((outcome) => (
          <div key={outcome} className={`relative flex-1 ${outcomes.length > 1 ? "pt-0.5 pb-1.5" : ""}`}>
            {outcomes.length > 1 && outcome}
            <Handle id={outcome} type="source" position={Position.Bottom} className={handleClasses} />
          </div>
        ))}
      </div>
    </div>
  );
}

const nodeTypes = { box: BoxNode };
const fitting = { maxZoom: 1, padding: 0.1 };
const theme = {
  "--xy-edge-stroke": "var(--portico-muted)",
  "--xy-attribution-background-color": "var(--portico-canvas)",
  "--xy-background-pattern-color": "var(--portico-edge)",
} as CSSProperties;

/** Keeps all the steps in view as they come and go. */
function Refit({ count }: { count: number }): null {
  const { fitView } = useReactFlow();
  const isMeasured = useNodesInitialized();
  useEffect(() => void (isMeasured && count > 0 && fitView(fitting)), [isMeasured, count, fitView]);
  return null;
}

export function Canvas({
  definition,
  choices,
  selected,
  faulty,
  isReadOnly,
  onSelect,
  onChange,
}: CanvasProps): ReactNode {
  const [sizes, setSizes] = useState<Record<string, Node["measured"]>>({});
  const { trigger, steps, start } = definition;
  const boxes = [
    {
      id: triggerId,
      position: trigger.position,
      title: "Trigger",
      detail: (trigger.type === "event" && trigger.event) || triggerLabels[trigger.type],
      outcomes: ["next"],
    },
    ...steps.map(({ id, type, position, next }) => {
      const choice = choices.find((each) => each.type === type);
      return {
        id,
        position,
        title: choice?.title ?? type,
        detail: `steps.${id}`,
        outcomes: choice?.outcomes ?? Object.keys(next),
      };
    }),
  ];
  const nodes = boxes.map(
    ({ id, position = { x: 0, y: 0 }, ...data }): Box => ({
      id,
      position,
      type: "box",
      measured: sizes[id],
      selected: id === selected,
      data: { ...data, hasProblem: faulty.has(id) },
    }),
  );
  const edges = [{ id: triggerId, next: start ? { next: start } : {} }, ...steps].flatMap(({ id, next }) =>
    Object.entries(next).map(
      ([outcome, target]): Edge => ({
        id: `${id} ${outcome}`,
        source: id,
        sourceHandle: outcome,
        target,
        markerEnd: { type: MarkerType.ArrowClosed },
      }),
    ),
  );
  function apply(change: NodeChange<Box>): void {
    if (change.type === "dimensions") setSizes((known) => ({ ...known, [change.id]: change.dimensions }));
    if (change.type === "select" && change.selected) onSelect(change.id);
    const position = change.type === "position" && change.position;
    if (position) onChange((current) => moveTo(current, change.id, position));
  }
  return (
    <div
      className="h-[34rem] overflow-hidden rounded-lg border [&_.react-flow\_\_attribution_a]:text-muted"
      style={theme}
    >
      <ReactFlow
        {...{ nodes, edges, nodeTypes }}
        onNodesChange={(changes) => [...changes].forEach(apply)}
        onConnect={({ source, sourceHandle, target }) =>
          onChange((current) => connect(current, source, sourceHandle ?? "next", target))
        }
        nodesDraggable={!isReadOnly}
        nodesConnectable={!isReadOnly}
        edgesFocusable={false}
        deleteKeyCode={null}
      >
        <Background />
        <Controls
          showInteractive={false}
          fitViewOptions={fitting}
          className="divide-y rounded-md border bg-surface fill-current"
        />
        <Refit count={nodes.length} />
      </ReactFlow>
    </div>
  );
}
