// One request in flight, and the newest link sent when it returns.
//
// The callback is called directly. Dash's own dispatcher drops a reply whose input has moved on,
// so it draws nothing during a drag, and it tells no one when the server cannot be reached.
epidial.requests = (() => {
  const SLOW_MS = 500;
  const FOLLOW_UP_MS = 60;
  const RETRY_MS = 1000;
  const TIME_OUT_MS = 15000;

  const mounted = {};
  /** How far down each view was when the user left it. */
  const leftAt = new Map();
  let landing = null;
  let inFlight = false;
  let isWanted = false;
  let lastGood = null;
  let progress = null;
  let followUp = null;

  const theme = () => (document.documentElement.dataset.mantineColorScheme === "dark" ? "dark" : "light");
  const pause = (delay) => new Promise((resume) => setTimeout(resume, delay));

  /** Call one of the server's callbacks with the present link. */
  async function post(input, output, more) {
    const value = {
      link: epidial.history.present(),
      theme: theme(),
      address: location.origin + location.pathname,
      // Only the Plan view lists them.
      library: /(^|&)view=plan(&|$)/.test(epidial.history.present()) ? epidial.library.list() : [],
      ...more,
    };
    const response = await fetch(`${epidial.root}_dash-update-component`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      signal: AbortSignal.timeout(TIME_OUT_MS),
      body: JSON.stringify({
        output: `${output}.data`,
        outputs: { id: output, property: "data" },
        inputs: [{ id: input, property: "data", value }],
        changedPropIds: [`${input}.data`],
      }),
    });
    return (await response.json()).response[output].data;
  }

  async function callUntilAnswered() {
    const slow = setTimeout(() => document.body.classList.add("slow"), SLOW_MS);
    for (;;) {
      isWanted = false;
      const reply = await post("request", "reply", { last_good: lastGood, mounted, progress }).catch(() => null);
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
    progress = reply.progress ?? progress;
    if (reply.layouts.view) leftAt.set(mounted.view, scrollY);
    for (const [place, { name }] of Object.entries(reply.layouts)) mounted[place] = name;
    if (reply.link !== null) {
      lastGood = reply.link;
      epidial.history.confirm(reply.link, isLatest);
    }
    // Sent before drawing, so that the server works while the browser does.
    if (!isLatest) ask();
    clearTimeout(followUp);
    followUp = reply.partial ? setTimeout(ask, reply.progress ? FOLLOW_UP_MS : 6 * FOLLOW_UP_MS) : null;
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
    if (layouts.view) {
      const place = landing && document.getElementById(landing);
      scrollTo(0, landing ? 0 : (leftAt.get(layouts.view.name) ?? 0));
      place?.scrollIntoView({ block: place.matches(".section") ? "start" : "center" });
      landing = null;
    }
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

  return { start, ask, post, landAt: (id) => (landing = id), isBusy: () => inFlight, isDone: () => !inFlight && followUp === null && "view" in mounted };
})();
