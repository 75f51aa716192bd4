// Whether Home Assistant's page is dark.

export const THEME_CHANGED = "rs485-theme-changed";

/**
 * Judged by the colour of its text. `darkMode` is false in a theme that is dark in every mode,
 * and is missing when the browser gets the themes before the configuration.
 */
export function isDark(element: Element, darkMode = false): boolean {
  const rgb = /^rgba?\((\d+), (\d+), (\d+)/.exec(getComputedStyle(element).color);
  if (!rgb) return darkMode;
  const [red = 0, green = 0, blue = 0] = rgb.slice(1).map(Number);
  return (red + green + blue) / 3 > 127;
}
