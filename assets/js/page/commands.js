// Saving, opening and exporting: what is asked of the server once, not on each change.
epidial.commands = (() => {
  const LARGEST_FILE = 3.5 * 1024 * 1024;

  function tell(message) {
    epidial.live.set("notice", { hidden: !message });
    epidial.live.set("notice-text", { children: message });
  }

  const told = () => epidial.live.get("notice-text").children;

  function download(name, blob) {
    const anchor = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
    anchor.click();
    setTimeout(() => URL.revokeObjectURL(anchor.href), 60000);
  }

  function save({ name, content }) {
    download(name, new Blob([Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0))]));
  }

  /** Gives what there is to say of it, and throws why it was refused. */
  async function send(name, content = "") {
    const sent = epidial.history.present();
    const isOpening = name.startsWith("open");
    const reply = await epidial.requests
      .post("command", "outcome", { name, content, cases: name === "scenario" ? epidial.cases.held() : null })
      .catch(() => Promise.reject(epidial.say("notDone")));
    if (reply.problem && !reply.link) {
      throw isOpening || name === "example" ? reply.problem : epidial.say("notSent", { error: reply.problem });
    }
    if (reply.cases && !epidial.cases.mayReplace(reply.cases)) return null;
    tell(null);
    if (reply.link && isOpening) epidial.history.open(reply.link, Boolean(reply.cases));
    else if (reply.link) epidial.history.replace(epidial.keeping.rebased(epidial.history.present(), sent, reply.link));
    if (reply.cases) epidial.cases.hold(reply.cases);
    if (reply.cases) epidial.requests.ask();
    if (reply.download) save(reply.download);
    return [told(), reply.notice, reply.problem].filter(Boolean).join(" ");
  }

  async function open(file) {
    if (await epidial.backup.open(file)) return;
    const reader = new FileReader();
    const command = /\.(toml|txt)$/i.test(file.name) ? "open-model" : "open";
    reader.onload = () => send(command, reader.result.split(",")[1] ?? "").then(tell, tell);
    // One byte past the limit is enough for the server to say that it is too large.
    reader.readAsDataURL(file.slice(0, LARGEST_FILE + 1));
  }

  function chooseFile() {
    const input = Object.assign(document.createElement("input"), { type: "file", accept: ".json,.toml,.txt" });
    input.onchange = () => open(input.files[0]);
    input.click();
  }

  function run(name) {
    if (name === "dismiss") tell(null);
    else if (name === "open") chooseFile();
    else if (name === "keep") epidial.keeping.keep();
    else epidial.leaving.send(name, () => send(name));
  }

  return { run, open, tell, told, download };
})();
