export const trustLabels: Record<string, string> = {
  bundled: "Comes with Portico",
  trusted: "Signed by a trusted publisher",
  untrusted: "Signed with a key that is not trusted",
  unsigned: "Not signed",
  unchecked: "In the registry",
};
