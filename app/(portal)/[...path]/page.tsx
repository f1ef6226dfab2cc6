import { notFound } from "next/navigation";
import { requireAccess } from "@/app/_bridge/request";

/** An unknown address gets its "not found" inside the shell. */
export default async function UnknownPage(): Promise<never> {
  await requireAccess("signed-in");
  notFound();
}
