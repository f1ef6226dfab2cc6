import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { coerceFields } from "./coerce-fields";
import { refuseRoundingInJson } from "./refuse-rounding";

const schema = z.object({
  ratio: z.number().optional(),
  price: z.number().meta({ format: "decimal" }).nullish(),
  lines: z.array(z.object({ amount: z.number() })).optional(),
  text: z.string().optional(),
  anything: z.unknown(),
});

test.each([
  ["ratio", "12.123456789012345678"],
  ["ratio", "12.000000000000000001"],
  ["ratio", "9007199254740993"],
  ["ratio", "1e-400"],
  ["price", "0.10000000000000001"],
])("%s refuses %s, in JSON and in a form", (name, number) => {
  expect(() => refuseRoundingInJson(schema, `{"${name}": ${number}}`)).toThrow(
    "more digits than can be kept",
  );
  expect(() => coerceFields(schema, [[name, ` ${number}`]], "form")).toThrow("more digits than can be kept");
});

test("the error is at the field, however deep", () => {
  expect(() =>
    refuseRoundingInJson(schema, '{"lines": [{"amount": 1}, {"amount": -1.0000000000000000001}]}'),
  ).toThrow(expect.objectContaining({ fields: { "lines.1.amount": expect.any(String) } }));
});

test("every double passes, however it is printed, as do long numbers in other fields", () =>
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (value) => {
      const others = String.raw`"text": "\" 1.00000000000000000001", "anything": 12345678901234567890123`;
      const json = `{"ratio": ${value.toPrecision(17)}, "price": ${value}, "lines": [{"amount": 1.50000000000000000000}], ${others}}`;
      expect(() => refuseRoundingInJson(schema, json)).not.toThrow();
    }),
  ));
