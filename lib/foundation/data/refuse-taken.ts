import { PorticoError } from "../../sdk/portico-error";
import { errorCode } from "../base/describe-error";

const uniqueViolation = "23505";

/** For a query's `catch`: reports a unique violation as an error of `field`, and passes any other on. */
export function refuseTaken(field: string, message: string): (error: unknown) => never {
  return (error) => {
    throw errorCode(error) === uniqueViolation ? PorticoError.taken(field, message) : error;
  };
}
