import type { ReactNode } from "react";
import { DeadEnd } from "../_shell/dead-end";

export default function Forbidden(): ReactNode {
  return (
    <DeadEnd
      title="No access"
      cause="You may not open this page"
      hint="Ask an administrator for a role that allows it."
    />
  );
}
