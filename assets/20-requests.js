// One request in flight, and the newest link sent when it returns.
// Dash drops a reply whose input has moved on, so a plain callback draws nothing during a drag.
epidial.requests = (() => {
  const SLOW_MS = 500;
  const RETRY_MS = 1000;
  const TIME_OUT_MS = 15000;
  // Dash reports the end of a request just before it delivers the reply.
  const DELIVERY_MS = 400;

  let serial = 0;
  let inFlight = false;
  let editedSince = false;
  let lastGood = null;
  let timer = null;
  let slowTimer = null;

  function after(delay, act) {
    clearTimeout(timer);
    timer = setTimeout(act, delay);
  }

  function send() {
    inFlight = true;
    editedSince = false;
    clearTimeout(slowTimer);
    slowTimer = setTimeout(() => document.body.classList.add("slow"), SLOW_MS);
    after(TIME_OUT_MS, fail);
    dash_clientside.set_props("request", {
      data: {
        serial: ++serial,
        link: epidial.history.present(),
        last_good: lastGood,
        theme: document.documentElement.dataset.mantineColorScheme === "dark" ? "dark" : "light",
        mounted: epidial.drawing.mounted(),
      },
    });
  }

  function showOffline(isOffline) {
    document.getElementById("offline").hidden = !isOffline;
    document.body.classList.toggle("offline", isOffline);
  }

  function fail() {
    showOffline(true);
    after(RETRY_MS, send);
  }

  function ask() {
    if (inFlight) editedSince = true;
    else send();
  }

  function onReply(reply) {
    if (!reply) return start();
    if (reply.serial !== serial) return;
    const isLatest = !editedSince;
    clearTimeout(timer);
    clearTimeout(slowTimer);
    document.body.classList.remove("slow");
    inFlight = false;
    showOffline(false);
    if (reply.link !== null) {
      lastGood = reply.link;
      epidial.history.confirm(reply.link, isLatest);
    }
    epidial.drawing.mount(reply.layouts, reply.parts);
    // Sent before drawing, so that the server works while the browser does.
    if (!isLatest) send();
    epidial.drawing.apply(reply, isLatest);
  }

  /** A request that ends with no reply has failed. */
  function onWaiting(isWaiting) {
    if (inFlight) after(isWaiting ? TIME_OUT_MS : DELIVERY_MS, fail);
  }

  function start() {
    if (serial > 0) return;
    const root = document.documentElement;
    let theme = root.dataset.mantineColorScheme;
    new MutationObserver(() => {
      if (theme !== (theme = root.dataset.mantineColorScheme)) ask();
    }).observe(root, { attributeFilter: ["data-mantine-color-scheme"] });
    epidial.controls.start();
    send();
  }

  return { ask, onReply, onWaiting };
})();
