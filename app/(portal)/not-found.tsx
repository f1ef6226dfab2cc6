import type { ReactNode } from "react";
import { DeadEnd } from "../_shell/dead-end";

export default function NotFound(): ReactNode {
  return (
    <DeadEnd
      title="Page not found"
      cause="There is nothing at this address"
      hint="It may have been deleted, or its module may be switched off."
    />
  );
}
