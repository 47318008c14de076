// This runs first, and is written in ES5, so that a browser which can read no other script reads it.
// Each feature came with the oldest version that docs/reference/platforms.md names for one browser.
if (!(window.MathMLElement && window.Intl && Intl.Segmenter && Array.prototype.findLastIndex)) {
  /** @type {HTMLElement} */ (document.getElementById("old-browser")).removeAttribute("hidden");
}
