// Small things that this browser remembers. docs/reference/files.md has the format.
epidial.remembered = (() => {
  const VERSION = 1;

  /** `null` if the storage is off, or holds what this version cannot read. */
  function stored(name) {
    try {
      const found = JSON.parse(localStorage.getItem(`epidial.${name}`)) ?? { version: VERSION };
      return found.version === VERSION ? found : null;
    } catch {
      return null;
    }
  }

  /** Gives whether it was stored. What cannot be read is never written over. */
  function update(name, changes) {
    const before = stored(name);
    try {
      if (before) localStorage.setItem(`epidial.${name}`, JSON.stringify({ ...before, ...changes }));
      return before !== null;
    } catch {
      return false;
    }
  }

  const preference = (key) => stored("preferences")?.[key];
  const finished = () => [stored("progress")?.finished ?? []].flat().filter((id) => typeof id === "string");
  document.documentElement.toggleAttribute("data-hint", !preference("hintDismissed"));

  return {
    preference,
    finished,
    draft: () => [stored("draft")?.packed].find((each) => typeof each === "string"),
    prefer: (changes) => update("preferences", changes),
    finish: (id) => update("progress", { finished: [...new Set([...finished(), id])] }),
    forgetLessons: () => update("progress", { finished: [] }),
  };
})();
