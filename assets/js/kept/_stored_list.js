// A list in this browser's storage. What cannot be read is never written over.
epidial.storedList = (name, isEntry, whenAbsent = () => []) => {
  const KEY = `epidial.${name}`;
  const VERSION = 1;
  const MOST = 100;

  function read() {
    let text;
    try {
      text = localStorage.getItem(KEY);
    } catch {
      throw "storageOff";
    }
    if (text === null) return whenAbsent();
    try {
      const { version, [name]: entries } = JSON.parse(text);
      if (version === VERSION && entries.every(isEntry)) return entries;
    } catch {
      // Reported below.
    }
    throw "storageUnreadable";
  }

  return {
    read,
    isEntry,
    list() {
      try {
        return read().slice(0, MOST);
      } catch {
        return [];
      }
    },
    update(change) {
      try {
        const entries = change(read());
        if (entries.length > MOST) throw "storageFull";
        localStorage.setItem(KEY, JSON.stringify({ version: VERSION, [name]: entries }));
        return true;
      } catch (cause) {
        epidial.commands.tell(epidial.say(typeof cause === "string" ? cause : "storageFull"));
        return false;
      }
    },
  };
};
