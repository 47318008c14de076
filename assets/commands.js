// Saving, opening and exporting: what is asked of the server once, not on each change.
epidial.commands = (() => {
  const LARGEST_FILE = 3.5 * 1024 * 1024;

  function tell(message) {
    epidial.live.set("notice", { hidden: !message });
    epidial.live.set("notice-text", { children: message });
  }

  function download(name, blob) {
    const anchor = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
    anchor.click();
    setTimeout(() => URL.revokeObjectURL(anchor.href), 60000);
  }

  function save({ name, content }) {
    download(name, new Blob([Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0))]));
  }

  async function send(name, content = "") {
    const reply = await epidial.requests
      .post("command", "outcome", { name, content, cases: name === "scenario" ? epidial.cases.held() : null })
      .catch(() => ({ problem: epidial.say("unreachable") }));
    tell(reply.problem);
    if (reply.cases && !epidial.cases.mayReplace(reply.cases)) return;
    if (reply.store) epidial.library.keep(reply.store);
    if (reply.cases) epidial.cases.hold(reply.cases);
    if (reply.link) epidial.history.replace(reply.link);
    if (reply.cases) epidial.requests.ask();
    if (reply.download) save(reply.download);
  }

  function open(file) {
    const reader = new FileReader();
    const command = /\.(toml|txt)$/i.test(file.name) ? "open-model" : "open";
    reader.onload = () => send(command, reader.result.split(",")[1] ?? "");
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
    else send(name);
  }

  return { run, open, tell, download };
})();
