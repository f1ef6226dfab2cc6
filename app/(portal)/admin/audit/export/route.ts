import { currentScope, features } from "@/app/_bridge/request";
import { PorticoError } from "@/lib/sdk/portico-error";
import { filterOf } from "../describe-entry";

export async function GET(request: Request): Promise<Response> {
  const filter = await filterOf(Object.fromEntries(new URL(request.url).searchParams));
  try {
    return new Response(await features().audit.exportCsv(await currentScope(), filter), {
      headers: {
        "content-type": "text/csv; charset=utf-8",
        "content-disposition": 'attachment; filename="audit.csv"',
        "cache-control": "no-store",
      },
    });
  } catch (error) {
    if (!PorticoError.is(error)) throw error;
    return new Response(error.message, {
      status: error.kind === "unauthenticated" ? 401 : error.kind === "forbidden" ? 403 : 400,
    });
  }
}
