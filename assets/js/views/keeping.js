// "Keep and compare". Each press keeps the plan as it was then, however long the server takes.
epidial.keeping = (() => {
  const RETRY_MS = 1000;
  /** The links of the presses that are not yet answered, the oldest first. @type {string[]} */
  let waiting = [];

  /** @type {Keeping["rebased"]} */
  function rebased(link, sent, answered) {
    const [now, before, after] = [link, sent, answered].map((each) => new URLSearchParams(each));
    if (["model", "model.text"].some((key) => now.get(key) !== before.get(key))) return link;
    for (const key of new Set([...before.keys(), ...after.keys()])) {
      const text = after.get(key);
      if (now.get(key) !== before.get(key)) continue;
      if (text === null) now.delete(key);
      else now.set(key, text);
    }
    return String(now);
  }

  /** @param {string} link */
  async function ask(link) {
    for (;;) {
      const order = { name: /** @type {const} */ ("keep"), link, library: epidial.library.list() };
      const reply = await epidial.requests.post("command", "outcome", order).catch(() => null);
      if (reply) return reply;
      epidial.commands.tell(epidial.say("keptLater"));
      await new Promise((resume) => setTimeout(resume, RETRY_MS));
    }
  }

  async function answerInTurn() {
    const said = [];
    while (waiting.length > 0) {
      const sent = waiting[0];
      const reply = await ask(sent);
      waiting.shift();
      if (reply.problem) {
        said.push(epidial.say("notSent", { error: reply.problem }));
        continue;
      }
      said.push(epidial.library.keep(reply) ? reply.notice : epidial.commands.told());
      // A later press under the same name keeps that name.
      waiting = waiting.map((link) => epidial.aside.placed(rebased(link, sent, reply.link), link, /^plan\.name$/));
      epidial.history.replace(rebased(epidial.history.present(), sent, reply.link));
    }
    const words = said.filter(Boolean).join(" ");
    epidial.commands.tell(words);
    // Once the page has caught up, this adds any error that it holds.
    if (!words) epidial.leaving.send("keep", async () => epidial.commands.told() ?? "");
  }

  function keep() {
    const link = epidial.history.present();
    if (!waiting.includes(link) && waiting.push(link) === 1) answerInTurn();
  }

  return { keep, rebased };
})();
