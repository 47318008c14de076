// The link that the user is editing, its undo history, and the address bar.
epidial.history = (() => {
  const MOST_UNDO_STEPS = 200;
  // Browsers refuse a page that rewrites its address more than about three times a second.
  const ADDRESS_PAUSE_MS = 350;

  // Servers refuse a much longer request line. A longer link goes after "#", which is never sent.
  const LONGEST_QUERY = 3900;

  // An app that passes a long link on puts keys of its own before the "#".
  const inAddress = () => (/(^#|&)(v|model)=/.test(location.hash) ? location.hash : location.search || location.hash).slice(1);
  /** A link that names no language takes the one that was last chosen in this browser. */
  function withLanguage(link) {
    const language = epidial.remembered.preference("language");
    const isWanted = typeof language === "string" && !new URLSearchParams(link).get("lang");
    return isWanted ? [link, new URLSearchParams({ lang: language })].filter(Boolean).join("&") : link;
  }

  /** A link with an error is not for the address bar. It stands behind it, so a reload loses nothing. */
  const asLeft = () => (typeof history.state?.typed === "string" ? history.state.typed : withLanguage(inAddress()));

  let present = asLeft();
  const past = [];
  const future = [];
  let gesture = 0;
  let lastEdit = null;
  let addressTimer = null;
  let addressWaiting = null;

  // One drag, or one key held down, is one step to undo.
  addEventListener("pointerdown", () => gesture++, true);
  addEventListener("keydown", (event) => event.repeat || gesture++, true);

  function moveTo(link) {
    present = link;
    epidial.live.set("undo", { disabled: past.length === 0 });
    epidial.live.set("redo", { disabled: future.length === 0 });
    epidial.requests.ask();
  }

  function replace(link, source = null, isOpening = false) {
    if (link === present) return;
    epidial.aside.passing(present, link, isOpening);
    const continues = source !== null && lastEdit === `${gesture} ${source}`;
    lastEdit = `${gesture} ${source}`;
    if (continues) {
      present = link;
      epidial.requests.ask();
      return;
    }
    past.push(present);
    if (past.length > MOST_UNDO_STEPS) past.shift();
    future.length = 0;
    moveTo(link);
  }

  /** `Work` in components/ui/widgets.py says what `work` is. */
  function change(changes, source = null, work = null) {
    const query = new URLSearchParams(present);
    for (const [key, text] of Object.entries(changes)) {
      if (text === null) query.delete(key);
      else query.set(key, epidial.edits.joined(key, query.get(key), text));
    }
    const link = epidial.aside.afterLesson(present, query.toString(), work === "stays aside");
    replace(link, source, work === "goes aside" || "edit.start" in changes);
    if ("edit.start" in changes) epidial.aside.borrow();
  }

  function step(from, to) {
    if (from.length === 0) return;
    lastEdit = null;
    to.push(present);
    epidial.aside.passing(present, from.at(-1), !epidial.aside.isSameModel(present, from.at(-1)));
    moveTo(from.pop());
  }

  const address = (link) => location.pathname + (link.length > LONGEST_QUERY ? "#" : "?") + link;

  /** Gives whether the browser took it. Safari throws after 100 writes in half a minute. */
  function writeAddress(link) {
    const [before, after] = [inAddress(), link].map((text) => new URLSearchParams(text));
    const isNewPlace =
      before.has("model") && ["model", "view", "learn.lesson"].some((key) => before.get(key) !== after.get(key));
    // Back leads to the last model, view or lesson, not through every value that a slider passed.
    epidial.live.set("too-long", { hidden: link.length <= LONGEST_QUERY });
    try {
      if (link !== inAddress() || history.state) history[isNewPlace ? "pushState" : "replaceState"](null, "", address(link));
      return true;
    } catch {
      return false;
    }
  }

  /** Show the server's tidy form of a good link. `isLatest` if nothing was edited since. */
  function confirm(link, isLatest) {
    if (isLatest) present = link;
    addressWaiting = link;
    if (addressTimer === null || !epidial.controls.isHeld()) flushAddress();
  }

  /** Take up the server's form of a link that has an error. */
  function adopt(link) {
    present = link;
    flushAddress();
    try {
      history.replaceState({ typed: link }, "");
    } catch {
      // Safari's limit. The next reply tries again.
    }
  }

  function flushAddress() {
    clearTimeout(addressTimer);
    addressTimer = null;
    if (addressWaiting === null) return;
    if (writeAddress(addressWaiting)) addressWaiting = null;
    addressTimer = setTimeout(flushAddress, ADDRESS_PAUSE_MS);
  }

  addEventListener("pointerup", flushAddress, true);
  addEventListener("popstate", () => {
    addressWaiting = null;
    const link = asLeft();
    replace(link, null, !epidial.aside.isSameModel(present, link));
  });

  return {
    present: () => present,
    change,
    replace,
    /** Take up another scenario, and set the present work aside. */
    open: (link, hasItsOwnCounts = false) => replace(hasItsOwnCounts ? link : epidial.aside.withCountChoices(link, present), null, true),
    confirm,
    adopt,
    address,
    undo: () => step(past, future),
    redo: () => step(future, past),
  };
})();
