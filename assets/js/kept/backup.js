// One file with all that this browser keeps. docs/reference/files.md has the format.
epidial.backup = (() => {
  const FORMAT = "epidial-kept-work";
  const VERSION = 1;
  // Several times what a browser will store.
  const LARGEST_FILE = 50e6;

  function save() {
    const { library, drafts, remembered, aside, commands } = epidial;
    try {
      const kept = { scenarios: library.read(), drafts: drafts.read(), finished: remembered.finished(), aside: aside.list() };
      const text = JSON.stringify({ format: FORMAT, version: VERSION, ...kept }, null, 2);
      commands.download("epidial-kept-work.json", new Blob([text], { type: "application/json" }));
    } catch (cause) {
      commands.tell(epidial.say(String(cause)));
    }
  }

  /** @param {Uint8Array} bytes @param {boolean} fatal */
  const decoded = (bytes, fatal) => new TextDecoder({ 255: "utf-16le", 254: "utf-16be" }[bytes[0]] ?? "utf-8", { fatal }).decode(bytes);

  /** @param {Uint8Array} bytes @returns {{ scenarios: Plan[], drafts: Draft[], finished: string[], aside: Work[] } | null} */
  function read(bytes) {
    try {
      const { version, scenarios = [], drafts = [], finished = [], aside = [] } = JSON.parse(decoded(bytes, true));
      const isSound =
        version === VERSION &&
        scenarios.every(epidial.library.isEntry) &&
        drafts.every(epidial.drafts.isEntry) &&
        finished.every((/** @type {unknown} */ id) => typeof id === "string") &&
        aside.every(epidial.aside.isWork);
      return isSound ? { scenarios, drafts, finished, aside } : null;
    } catch {
      return null;
    }
  }

  /** Add the file's work to what is here. Gives whether it was such a file. @param {Blob} file */
  async function open(file) {
    const bytes = new Uint8Array(await file.slice(0, LARGEST_FILE).arrayBuffer());
    if (!new RegExp(`"format"\\s*:\\s*"${FORMAT}"`).test(decoded(bytes, false))) return false;
    const kept = read(bytes);
    if (!kept) {
      epidial.commands.tell(epidial.say("backupUnreadable"));
      return true;
    }
    const added = { plans: 0, drafts: 0, lessons: 0 };
    const hasPlans = epidial.library.update((here) => {
      const more = kept.scenarios.filter((each) => !here.some(({ name, link }) => name === each.name && link === each.link));
      added.plans = more.length;
      return [...here, ...more];
    });
    const hasDrafts = epidial.drafts.update((here) => {
      const more = kept.drafts.filter((each) => !here.some(({ packed }) => packed === each.packed));
      added.drafts = more.length;
      return [...here, ...more];
    });
    added.lessons = kept.finished.filter((id) => !epidial.remembered.finished().includes(id) && epidial.remembered.finish(id)).length;
    epidial.aside.add(kept.aside);
    // Otherwise the store has said why not.
    if (hasPlans && hasDrafts) epidial.commands.tell(epidial.say("restored", added));
    return true;
  }

  return { save, open };
})();
