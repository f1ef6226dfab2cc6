/** Whether parsing this text as a JavaScript number changes its value. */
export function isRounded(written: string): boolean {
  const value = Number(written);
  return !Number.isFinite(value) || canonical(written) !== canonical(String(value));
}

/** Whether it is a double with more digits than it needs, as C's `%.17g` prints 0.1. Reading that loses nothing. */
export function isSpelledOutDouble(written: string): boolean {
  const [digits = ""] = canonical(written).split("e");
  const value = Number(written);
  const isCandidate = Number.isFinite(value) && digits.length > 0 && digits.length <= 100;
  return isCandidate && canonical(value.toPrecision(digits.length)) === canonical(written);
}

/** The significant digits and the power of ten, without the sign. */
function canonical(written: string): string {
  const [mantissa = "", exponent = "0"] = written.replace(/^[+-]/, "").toLowerCase().split("e");
  const [whole = "", fraction = ""] = mantissa.split(".");
  const all = whole + fraction;
  const first = all.search(/[1-9]/);
  if (first === -1) return "";
  let end = all.length;
  while (all[end - 1] === "0") end -= 1;
  return `${all.slice(first, end)}e${whole.length - first + Number(exponent)}`;
}
