type Rgb = readonly number[];

// The backgrounds of app/globals.css that text has the least contrast against, and some room for tinted ones.
const themes = {
  light: { background: "#f0f0f2", towards: 0 },
  dark: { background: "#24262a", towards: 255 },
};
const wantedContrast = 5.2;

const toRgb = (hex: string): Rgb => [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16));
const toHex = (rgb: Rgb): string =>
  `#${rgb.map((each) => Math.round(each).toString(16).padStart(2, "0")).join("")}`;

/** As WCAG 2 defines it. */
export function contrastOf(a: string, b: string): number {
  const [darker = 0, lighter = 0] = [a, b].map(luminanceOf).sort((x, y) => x - y);
  return (lighter + 0.05) / (darker + 0.05);
}

function luminanceOf(hex: string): number {
  const [red = 0, green = 0, blue = 0] = toRgb(hex).map((each) =>
    each <= 10 ? each / 255 / 12.92 : ((each / 255 + 0.055) / 1.055) ** 2.4,
  );
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** The colour, darkened for the light theme or lightened for the dark one, just enough for text in it to be read. */
export function readableAccent(hex: string, theme: keyof typeof themes): string {
  const { background, towards } = themes[theme];
  for (let percent = 0; ; percent++) {
    const mixed = toHex(toRgb(hex).map((each) => each + ((towards - each) * percent) / 100));
    if (contrastOf(mixed, background) >= wantedContrast) return mixed;
  }
}
