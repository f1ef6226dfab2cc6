import { currentWork } from "../../kernel/execution/work";
import { partyOf } from "../../kernel/fairness/fairness";
import { defineFeature } from "../../kernel/feature";
import { scriptRunner } from "../../sdk/scripts";
import { createScriptRunner } from "./script-runner";
import { ScriptThreads } from "./script-threads";

/** Runs tenants' JavaScript in QuickJS, on threads that they share. */
export const scriptsFeature = defineFeature({
  needs: {},
  create({ fairness }) {
    const threads = new ScriptThreads(fairness);
    return {
      register: (registry) =>
        registry.addScoped(scriptRunner, (services) =>
          createScriptRunner((task) => threads.run(partyOf(services.get(currentWork).principal), task)),
        ),
      close: () => threads.close(),
    };
  },
});
