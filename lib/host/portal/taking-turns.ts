import { workOf } from "../../kernel/execution/work";
import type { Admission } from "../../kernel/fairness/admission";
import { partyOf } from "../../kernel/fairness/fairness";
import type { Endpoint, Endpoints } from "../../sdk/api";

/** The management API works on the host database's own connections, so tenants have to take turns there. */
export function takingTurns(endpoints: Endpoints, admission: Admission): Endpoints {
  const inTurn = (endpoint: Endpoint): Endpoint => ({
    ...endpoint,
    run(input, context, request) {
      const { principal, origin } = workOf(context);
      return admission.onHostDatabase(partyOf(principal), origin?.address, () =>
        endpoint.run(input, context, request),
      );
    },
  });
  return Object.fromEntries(Object.entries(endpoints).map(([name, each]) => [name, inTurn(each)]));
}
