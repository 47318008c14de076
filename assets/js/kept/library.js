// The named scenarios that this browser keeps. docs/reference/files.md has the format.
epidial.library = (() => {
  const isEntry = (each) => typeof each?.name === "string" && typeof each.link === "string";

  const stored = epidial.storedList("scenarios", isEntry);

  function update(change) {
    const isStored = stored.update(change);
    epidial.requests.ask();
    return isStored;
  }

  const without = (name, link) => (scenarios) => scenarios.filter((each) => each.name !== name || each.link !== link);

  return {
    ...stored,
    update,
    keep: ({ store, replaces, earlier }) =>
      update((scenarios) => [...without(store.name, replaces)(scenarios), ...(earlier ? [earlier] : []), store]),
    forget: (name, link) => update(without(name, link)),
  };
})();
