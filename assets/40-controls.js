// From what the user does to changes of the link.
epidial.controls = (() => {
  const { history, drawing } = epidial;
  let lastUsed = null;
  let isHeld = false;

  function edit(changes, source) {
    const along = Object.keys(changes).map(drawing.along);
    history.change(Object.assign({}, ...along, changes), source);
  }

  /** A callback that acts on the values that the user changed, not on those that a reply set. */
  function whenChanged(act) {
    return () => {
      for (const { prop_id, value } of dash_clientside.callback_context.triggered) {
        const id = prop_id.slice(0, prop_id.lastIndexOf("."));
        if (value === null || value === undefined || drawing.shownValue(id) === undefined) continue;
        if (!drawing.news(id, { value })) continue;
        lastUsed = id;
        act(JSON.parse(id), value, id);
      }
    };
  }

  /** Whether a reply must leave this control's value alone: it has moved on, or is being typed in. */
  function isInUse(id, isLatest) {
    const focused = document.activeElement;
    const isTyping =
      focused?.id === id &&
      focused.matches("input:not([readonly])") &&
      JSON.stringify(focused.value) !== drawing.shownValue(id);
    return isTyping || (id === lastUsed && !isLatest);
  }

  function lockAxis({ lock, key }) {
    const range = document.querySelector(`#${lock} .js-plotly-plot`)?.layout.yaxis.range;
    if (range) edit({ [key]: range.map((end) => Number(end.toPrecision(6))).join("_") });
  }

  async function copyLink(button) {
    try {
      await navigator.clipboard.writeText(location.href);
    } catch {
      // The clipboard is closed to a page served over plain HTTP, as in most classrooms.
      prompt(button.querySelector(".unless-done").textContent, location.href);
      return;
    }
    button.classList.add("done");
    setTimeout(() => button.classList.remove("done"), 1500);
  }

  function onClick(event) {
    const button = event.target.closest?.("button");
    if (button?.dataset.set) edit(JSON.parse(button.dataset.set));
    else if (button?.dataset.lock) lockAxis(button.dataset);
    else if (button?.id === "undo" || button?.id === "redo") history[button.id]();
    else if (button?.id === "copy-link") copyLink(button);
  }

  function onKey(event) {
    isHeld = event.repeat;
    // By the key's place too, since a Thai keyboard types another letter there.
    const letter = /^[a-z]$/i.test(event.key) ? event.key.toLowerCase() : event.code.slice(3).toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(letter)) return;
    // Text that is not yet entered has the browser's own undo.
    if (isInUse(event.target.id, true)) return;
    event.preventDefault();
    history[letter === "y" || event.shiftKey ? "redo" : "undo"]();
  }

  function start() {
    addEventListener("click", onClick);
    addEventListener("keydown", onKey);
    addEventListener("pointerdown", () => (isHeld = true), true);
    for (const end of ["pointerup", "pointercancel", "keyup"]) {
      addEventListener(end, () => (isHeld = false), true);
    }
    // Mantine gives each slider a hidden input for forms. A control promises just one: its box.
    const sidebar = document.getElementById("sidebar");
    new MutationObserver(() => {
      sidebar.querySelectorAll("[data-parameter] input[type=hidden]").forEach((each) => each.remove());
    }).observe(sidebar, { childList: true, subtree: true });
  }

  window.dash_clientside = window.dash_clientside ?? {};
  dash_clientside.epidial = {
    onReply: (reply) => void epidial.requests.onReply(reply),
    onWaiting: (isWaiting) => void epidial.requests.onWaiting(isWaiting),
    onSlide: whenChanged(({ slider, scale }, position, id) => {
      const value = scale === "log" ? (10 ** position).toPrecision(3) : position.toPrecision(10);
      edit({ [slider]: String(Number(value)) }, id);
    }),
    onField: whenChanged(({ field }, text) => edit({ [field]: text })),
    onJump: whenChanged((_id, link) => history.replace(link)),
  };

  window.dashMantineFunctions = {
    withDescription: ({ option }) => `${option.label} · ${option.description}`,
  };

  return { start, edit, isInUse, isHeld: () => isHeld };
})();
