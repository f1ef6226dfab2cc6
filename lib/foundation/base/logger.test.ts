import { expect, test } from "vitest";
import { createLogger } from "./logger";

const fail = () => {
  throw new Error("no");
};
const revoked = Proxy.revocable({}, {});
revoked.revoke();
const circular = Object.assign(new Error("round"), { query: "", params: [] });
circular.cause = circular;

test.each([
  ["an object with no prototype", () => Object.create(null)],
  ["a message with no prototype", () => ({ message: Object.create(null), code: Object.create(null) })],
  ["a getter that throws", () => Object.defineProperty(new Error("x"), "stack", { get: fail })],
  ["a stack that is no text", () => Object.assign(new Error("x"), { stack: 5 })],
  ["a revoked proxy", () => revoked.proxy],
  ["an error that is its own cause", () => circular],
  ["a symbol", () => Symbol("odd")],
])("%s is logged", (_, make) => {
  const lines: string[] = [];
  createLogger("info", { write: (line) => void lines.push(line) }).error("Thrown", { error: make() });
  expect(JSON.parse(lines[0])).toMatchObject({ msg: "Thrown", error: { message: expect.any(String) } });
});
