// The named scenarios that this browser keeps. docs/files.md has the format.
epidial.library = (() => {
  const KEY = "epidial.scenarios";
  const VERSION = 1;
  const MOST = 100;

  const isEntry = (each) => typeof each?.name === "string" && typeof each.link === "string";

  /** Throws the name of what is wrong. What cannot be read is never written over. */
  function read() {
    let text;
    try {
      text = localStorage.getItem(KEY);
    } catch {
      throw "storageOff";
    }
    try {
      const { version, scenarios } = JSON.parse(text) ?? { version: VERSION, scenarios: [] };
      if (version === VERSION && scenarios.every(isEntry)) return scenarios;
    } catch {
      // Reported below.
    }
    throw "storageUnreadable";
  }

  function update(change) {
    try {
      const scenarios = change(read());
      if (scenarios.length > MOST) throw "storageFull";
      localStorage.setItem(KEY, JSON.stringify({ version: VERSION, scenarios }));
      return true;
    } catch (cause) {
      epidial.commands.tell(epidial.say(cause) ?? epidial.say("storageFull"));
      return false;
    } finally {
      epidial.requests.ask();
    }
  }

  function list() {
    try {
      return read().slice(0, MOST);
    } catch {
      return [];
    }
  }

  const without = (name, link) => (scenarios) => scenarios.filter((each) => each.name !== name || each.link !== link);

  return {
    list,
    read,
    update,
    isEntry,
    keep: ({ store, replaces, earlier }) =>
      update((scenarios) => [...without(store.name, replaces)(scenarios), ...(earlier ? [earlier] : []), store]),
    forget: (name, link) => update(without(name, link)),
  };
})();
