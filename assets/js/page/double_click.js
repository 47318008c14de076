// A double click is one click. By its second half, another control may lie under the pointer.
(() => {
  const PRESSED = "button, a[data-open], [role=option]";
  const REPEATING = "#undo, #redo, .modebar-btn";
  // A phone counts no clicks, so two taps are told by their time and place.
  const TAP = { ms: 350, pixels: 24 };
  /** The last click, if it pressed something. @type {MouseEvent | null} */
  let first = null;
  let isSecondTap = false;

  /** @param {Event} event */
  function ignore(event) {
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  addEventListener(
    "pointerdown",
    ({ pointerType, timeStamp, clientX, clientY }) => {
      isSecondTap =
        pointerType === "touch" &&
        first !== null &&
        timeStamp - first.timeStamp < TAP.ms &&
        Math.hypot(clientX - first.clientX, clientY - first.clientY) < TAP.pixels;
    },
    true,
  );
  // A slider would take this as the start of a drag.
  addEventListener("touchstart", (event) => isSecondTap && event.stopImmediatePropagation(), true);
  addEventListener("mousedown", (event) => first && (event.detail > 1 || isSecondTap) && ignore(event), true);
  addEventListener(
    "click",
    (event) => {
      // A key, or a script, has no count of clicks.
      if (event.detail === 0) return;
      if (first && (event.detail > 1 || isSecondTap)) return ignore(event);
      const target = event.target instanceof Element ? event.target : null;
      first = target?.closest(PRESSED) && !target.closest(REPEATING) ? event : null;
    },
    true,
  );
})();
