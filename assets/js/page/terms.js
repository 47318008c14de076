// Marks the glossary's words in the page's text, and shows what one means.
epidial.terms = (() => {
  let pattern = null;
  let idOf = new Map();

  function learn(terms) {
    const forms = Object.entries(terms).flatMap(([id, all]) => all.map((form) => [form.toLowerCase(), id]));
    idOf = new Map(forms);
    const longestFirst = [...idOf.keys()].sort((a, b) => b.length - a.length);
    const escaped = longestFirst.map((form) => form.replace(/[.*+?^${}()|[\]\\]/g, "\\$&"));
    // Thai puts no space between words, so only a Latin letter ends a match.
    pattern = new RegExp(`(?<![a-z])(${escaped.join("|")})s?(?![a-z])`, "gi");
  }

  /** The text, with the first use of each term marked. */
  function marked(text) {
    const parts = [];
    const seen = new Set();
    let end = 0;
    for (const { 0: written, 1: form, index } of pattern ? text.matchAll(pattern) : []) {
      const id = idOf.get(form.toLowerCase());
      if (seen.has(id)) continue;
      seen.add(id);
      parts.push(text.slice(end, index), React.createElement("span", { "data-term": id }, written));
      end = index + written.length;
    }
    // In one element, or a flex box would set the parts apart.
    return parts.length ? React.createElement("span", null, ...parts, text.slice(end)) : text;
  }

  /** One term, or else all. */
  function show(id) {
    const glossary = document.getElementById("glossary");
    for (const entry of glossary.querySelectorAll("dl > div")) entry.hidden = id && entry.id !== `term-${id}`;
    glossary.querySelector(".action").hidden = !id;
    if (glossary.open) glossary.querySelector("button").focus();
    else glossary.showModal();
  }

  return { learn, marked, show };
})();
