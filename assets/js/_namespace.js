// Dash loads this folder's scripts in the order of their names, so this one comes first.
window.epidial = {
  /** See components/page/wording.py. The first reply brings it, and so does each in a new language. */
  wording: { language: "en", words: {}, plotly: {}, terms: {} },
  /** One of its sentences, with the placeholders filled. */
  say: (name, values = {}) =>
    epidial.wording.words[name]?.replace(/\{(\w+)\}/g, (_all, key) => values[key]),
  /** A number to read, with four significant digits but every digit before the point. */
  number(value, digits = 4) {
    if (typeof value !== "number") return value ?? "–";
    const size = Math.abs(value);
    if (size && (size < 1e-4 || size >= 1e12)) return value.toExponential(2);
    const isWhole = size >= 10 ** digits;
    return value.toLocaleString("en", isWhole ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
  },
};
