// The results of long work that someone asked for, kept in this tab over a reload.
epidial.finishedJobs = (() => {
  const KEY = "epidial.results";
  const VERSION = 1;

  /** By the job's name. @returns {Record<string, JobResult>} */
  function read() {
    try {
      const { version, results } = JSON.parse(sessionStorage.getItem(KEY) ?? "");
      if (version === VERSION && Object.values(results).every((each) => each.looks)) return results;
    } catch {
      // Nothing is stored, or the storage is off.
    }
    return {};
  }

  /** @type {FinishedJobs["keep"]} */
  function keep(name, result) {
    const { [name]: _replaced, ...others } = read();
    try {
      // First without it, so that no older result outlives a write that fails.
      sessionStorage.setItem(KEY, JSON.stringify({ version: VERSION, results: others }));
      if (result) sessionStorage.setItem(KEY, JSON.stringify({ version: VERSION, results: { ...others, [name]: result } }));
    } catch {
      if (result) epidial.commands.tell(epidial.say("resultUnsaved"));
    }
  }

  return { read, keep };
})();
