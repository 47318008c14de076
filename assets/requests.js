// One request in flight, and the newest link sent when it returns.
//
// The callback is called directly. Dash's own dispatcher drops a reply whose input has moved on,
// so it draws nothing during a drag, and it tells no one when the server cannot be reached.
epidial.requests = (() => {
  const SLOW_MS = 500;
  const FOLLOW_UP_MS = 400;
  const RETRY_MS = 1000;
  const TIME_OUT_MS = 15000;

  const mounted = {};
  let inFlight = false;
  let isWanted = false;
  let lastGood = null;
  let followUp = null;

  const theme = () => (document.documentElement.dataset.mantineColorScheme === "dark" ? "dark" : "light");
  const pause = (delay) => new Promise((resume) => setTimeout(resume, delay));

  async function call() {
    const value = { link: epidial.history.present(), last_good: lastGood, theme: theme(), mounted };
    const response = await fetch(`${epidial.root}_dash-update-component`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      signal: AbortSignal.timeout(TIME_OUT_MS),
      body: JSON.stringify({
        output: "reply.data",
        outputs: { id: "reply", property: "data" },
        inputs: [{ id: "request", property: "data", value }],
        changedPropIds: ["request.data"],
      }),
    });
    return (await response.json()).response.reply.data;
  }

  async function callUntilAnswered() {
    const slow = setTimeout(() => document.body.classList.add("slow"), SLOW_MS);
    for (;;) {
      isWanted = false;
      const reply = await call().catch(() => null);
      epidial.live.set("offline", { hidden: reply !== null });
      document.body.classList.toggle("offline", reply === null);
      if (reply) {
        clearTimeout(slow);
        document.body.classList.remove("slow");
        return reply;
      }
      epidial.charts.settle();
      await pause(RETRY_MS);
    }
  }

  /** Bring the page up to date with the present link. */
  async function ask() {
    isWanted = true;
    if (inFlight) return;
    inFlight = true;
    epidial.live.set("main", { "aria-busy": true });
    const reply = await callUntilAnswered();
    const isLatest = !isWanted;
    inFlight = false;
    for (const [place, { name }] of Object.entries(reply.layouts)) mounted[place] = name;
    if (reply.link !== null) {
      lastGood = reply.link;
      epidial.history.confirm(reply.link, isLatest);
    }
    // Sent before drawing, so that the server works while the browser does.
    if (!isLatest) ask();
    clearTimeout(followUp);
    followUp = reply.partial ? setTimeout(ask, FOLLOW_UP_MS) : null;
    apply(reply, isLatest);
  }

  function apply({ layouts, parts, figures, along }, isLatest) {
    const { live, controls, charts } = epidial;
    // Rendered at once, since the charts need their places.
    ReactDOM.flushSync(() => {
      for (const [place, { children }] of Object.entries(layouts)) live.set(place, { children });
      for (const [id, props] of Object.entries(parts)) {
        const { value, ...rest } = props;
        live.set(id, controls.isInUse(id, isLatest) ? rest : props);
      }
    });
    live.tidy();
    if (layouts.view) scrollTo(0, 0);
    controls.setAlong(along);
    charts.show(figures, !isLatest || controls.isHeld());
  }

  function start() {
    let shown = theme();
    new MutationObserver(() => {
      if (shown === theme()) return;
      shown = theme();
      ask();
    }).observe(document.documentElement, { attributeFilter: ["data-mantine-color-scheme"] });
    ask();
  }

  return { start, ask, isBusy: () => inFlight, isDone: () => !inFlight && followUp === null && "view" in mounted };
})();
