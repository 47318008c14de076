// The models that were edited in this browser. docs/reference/files.md has the format.
epidial.drafts = (() => {
  const { createElement, useReducer } = React;

  /** @param {any} each @returns {each is Draft} */
  function isDraft(each) {
    return [each?.title, each?.packed, each?.working].every((text) => typeof text === "string");
  }

  /** The one draft that `epidial.draft` may hold. */
  function single() {
    const packed = epidial.remembered.draft();
    return packed ? [{ title: "", packed, working: packed }] : [];
  }

  const stored = epidial.storedList("drafts", isDraft, single);
  const { list, update } = stored;
  let hasFailed = false;

  /** @type {Drafts["keep"]} */
  function keep({ replaces, ...draft }) {
    const told = epidial.commands.told();
    const entry = { ...draft, saved: new Date().toISOString() };
    const isStored = update((drafts) => [entry, ...drafts.filter(({ packed }) => packed !== replaces && packed !== draft.packed)]);
    // Said once, not after every keystroke.
    if (!isStored && hasFailed) epidial.commands.tell(told);
    hasFailed = !isStored;
  }

  /** @param {Draft} draft */
  function reopen({ packed, working }) {
    const place = /^(view|lang|editor\.mode)$/;
    const present = epidial.history.present();
    const work = packed === working && epidial.aside.withModel(packed);
    const keys = { ...(packed === working ? {} : { "model.text": working }), "edit.reopen": packed };
    epidial.history.open(epidial.aside.placed(work ? work.link : String(new URLSearchParams(keys)), present, place));
  }

  /** @param {Draft} draft */
  function details({ packed, working, saved }) {
    const time = saved && new Date(saved).toLocaleString(document.documentElement.lang, { dateStyle: "medium", timeStyle: "short" });
    return [time, packed !== working && epidial.say("hasError")].filter(Boolean).join(" · ");
  }

  epidial.Drafts = ({ shown, children }) => {
    const [, redraw] = useReducer((count) => count + 1, 0);
    const drafts = list();
    if (drafts.length === 0) return null;
    /** @param {string} words @param {Draft} draft */
    const opener = (words, draft) =>
      createElement("button", { className: "button action", onClick: () => reopen(draft) }, epidial.say(words));
    const rows = drafts.map((draft) => {
      const name = draft.title || epidial.say("oldDraft");
      const label = epidial.say("delete", { name });
      function forget() {
        if (confirm(label)) update((all) => all.filter(({ packed }) => packed !== draft.packed));
        redraw();
      }
      const remove = { className: "icon-button", title: label, "aria-label": label, onClick: forget };
      return createElement(
        "li",
        { key: draft.packed },
        createElement("span", null, name),
        createElement("span", { className: "explanation" }, details(draft)),
        draft.packed !== shown && opener("open", draft),
        createElement("button", remove, createElement("span", { className: "icon icon-remove", "aria-hidden": true })),
      );
    });
    return createElement(
      "div",
      { className: "drafts" },
      createElement(
        "details",
        null,
        createElement("summary", null, epidial.say("drafts", { count: drafts.length })),
        createElement("ul", { className: "library" }, rows),
        children,
      ),
      drafts[0].packed !== shown && opener("lastDraft", drafts[0]),
    );
  };

  return { ...stored, keep };
})();
