import fc from "fast-check";

fc.configureGlobal({ seed: 20261219, numRuns: 300 });
