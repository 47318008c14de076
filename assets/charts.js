// Drawing figures. Plotly takes longer than the server, so during a drag it is given less to do.
epidial.charts = (() => {
  const CONFIG = {
    // "Share chart" would upload the figure to Plotly's cloud.
    showSendToCloud: false,
    displaylogo: false,
    modeBarButtonsToRemove: ["toImage", "select2d", "lasso2d", "autoScale2d", "resetCameraLastSave3d"],
    scrollZoom: false,
    showTips: false,
  };
  const SETTLE_MS = 150;
  // A full drawing waits this long after the last one, for as long as a slider is moving.
  const PAUSE_MS = { flat: 700, solid: 2000, peeping: 500 };

  /** By id: the plot's element, the newest figure, and the figure that was last drawn in full. */
  const charts = new Map();
  let settleTimer = null;
  let movingSince = null;

  const resizing = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      const { plot, size } = charts.get(target.id) ?? {};
      if (size && size !== sizeOf(target) && target.offsetWidth) drawInFull(charts.get(target.id));
      if (plot && !target.isConnected) forget(target);
    }
  });
  const viewing = new IntersectionObserver(
    (entries) => {
      for (const { target, intersectionRatio } of entries) {
        if (charts.has(target.id)) charts.get(target.id).seen = intersectionRatio;
      }
    },
    { threshold: [0, 0.1, 0.5] },
  );

  const nearing = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries) {
        if (charts.has(target.id)) charts.get(target.id).isNear = isIntersecting;
      }
      if (movingSince === null) settle();
    },
    { rootMargin: "400px" },
  );

  const sizeOf = (place) => `${place.offsetWidth} ${place.offsetHeight}`;

  /** A browser has few WebGL contexts to give, so a chart that leaves the page returns its own. */
  function forget(place) {
    const chart = charts.get(place.id);
    resizing.unobserve(place);
    viewing.unobserve(place);
    nearing.unobserve(place);
    if (chart?.plot.parentElement !== place) return;
    const canvas = chart.plot.querySelector(".gl-container canvas");
    chart.library?.purge(chart.plot);
    canvas?.getContext("webgl")?.getExtension("WEBGL_lose_context")?.loseContext();
    charts.delete(place.id);
  }

  function chartAt(place) {
    const known = charts.get(place.id)?.plot.parentElement;
    if (known !== place) {
      if (known) forget(known);
      const plot = place.appendChild(document.createElement("div"));
      charts.set(place.id, { plot, seen: 1, drawnAt: 0, movedAt: 0 });
      resizing.observe(place);
      viewing.observe(place);
      nearing.observe(place);
    }
    return charts.get(place.id);
  }

  function withSaveButtons(Plotly) {
    const button = (format, icon, scale) => ({
      name: format,
      title: epidial.words()[format],
      icon,
      click: (plot) => Plotly.downloadImage(plot, { format, scale, filename: `epidial-${plot.parentElement.id}` }),
    });
    const save = [button("png", Plotly.Icons.camera, 3), button("svg", Plotly.Icons.disk, 1)];
    return { ...CONFIG, modeBarButtonsToAdd: save };
  }

  function drawInFull(chart) {
    const library = epidial.bundles.get(chart.needs);
    if (!library) return;
    const { data, layout } = JSON.parse(chart.newest);
    const place = chart.plot.parentElement;
    chart.size = sizeOf(place);
    chart.drawn = chart.moved = chart.newest;
    chart.outline = outline({ data, layout });
    const size = { width: place.offsetWidth, height: place.offsetHeight };
    const isNew = library !== chart.library;
    if (isNew) {
      chart.library?.purge(chart.plot);
      chart.plot.replaceWith((chart.plot = document.createElement("div")));
      chart.library = library;
      chart.config = withSaveButtons(library);
    }
    library.react(chart.plot, data, { ...layout, ...size }, chart.config);
    if (isNew) listenForClicks(chart.plot);
    chart.drawnAt = performance.now();
  }

  /** A figure's `meta.click` says how a click changes the link. */
  function listenForClicks(plot) {
    let pressedAt = null;
    let place = null;
    const act = () => {
      const changes = plot.layout.meta?.click;
      if (!changes || !place) return;
      const fill = (text) =>
        text.replace(/\{([xy])\}/g, (_all, letter) => Number(Math.max(place[letter], 0).toPrecision(4)));
      epidial.controls.edit(Object.fromEntries(Object.entries(changes).map(([key, text]) => [key, fill(text)])));
    };
    plot.on("plotly_click", ({ points, xvals, yvals }) => {
      place = xvals ? { x: xvals[0], y: yvals[0] } : points[0];
      if (!plot.layout.scene) act();
    });
    // A 3-D chart reports a click as the button goes down, even if that begins a turn of the camera.
    plot.addEventListener("pointerdown", (event) => ([pressedAt, place] = [event, null]), true);
    plot.addEventListener("pointerup", ({ clientX, clientY }) => {
      const moved = pressedAt && Math.hypot(clientX - pressedAt.clientX, clientY - pressedAt.clientY);
      if (plot.layout.scene && moved < 4) act();
    });
  }

  /** What must be the same for the lines to be moved on their own. */
  const outline = ({ data, layout }) =>
    JSON.stringify([layout.uirevision, layout.paper_bgcolor, data.map((trace) => trace.name)]);

  /** Move the lines and leave axes and legend as they are, in a fifth of the time. */
  function moveLines(chart, figure) {
    chart.moved = chart.newest;
    chart.movedAt = performance.now();
    const data = figure.data.map(({ x, y, text, marker, textfont }) => ({ x, y, text, marker, textfont }));
    const atOnce = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
    // A move that the next one overtakes is rejected, which is no fault.
    chart.library.animate(chart.plot, { data }, atOnce).catch(() => {});
  }

  /** Whether the lines have outgrown the axes, or shrunk into a corner of them. */
  function needsNewAxes({ plot }, figure) {
    return ["x", "y"].some((letter) => {
      const { range, type } = plot.layout[`${letter}axis`];
      if (!range) return false;
      const traces = figure.data.filter((trace) => !trace.yaxis);
      const largest = Math.max(...traces.map((trace) => Math.max(...trace[letter])));
      return type !== "log" && (largest > range[1] || largest < range[1] / 2);
    });
  }

  /** A chart that only peeps over the edge of the window follows more slowly. */
  const isWorthMoving = ({ seen, movedAt }) =>
    seen >= 0.5 || (seen >= 0.1 && performance.now() - movedAt > PAUSE_MS.peeping);

  function hasRested(chart) {
    // Counted from the drag's start too: a full drawing as its first act would feel like a stall.
    const since = chart.isFlat ? chart.drawnAt : Math.max(chart.drawnAt, movingSince);
    return performance.now() - since > PAUSE_MS[chart.isFlat ? "flat" : "solid"];
  }

  /** The charts that would not follow the next reply, which the server can so leave out. */
  function notNeededYet() {
    if (movingSince === null || !epidial.controls.isHeld()) return [];
    return [...charts.keys()].filter((id) => {
      const chart = charts.get(id);
      const lags = !chart.isFlat || chart.seen < 0.5;
      // The next request leaves before this one's reply is drawn, and must not ask for it again.
      const isDue = isWorthMoving(chart) && (chart.isFlat || hasRested(chart)) && !chart.wasAsked;
      chart.wasAsked = lags && isDue;
      return !isDue;
    });
  }

  function follow(chart, figure) {
    const canMove =
      chart.isFlat && chart.outline === outline(figure) && figure.data.every((each) => each.type === "scatter");
    if (!canMove) {
      if (hasRested(chart)) drawInFull(chart);
    } else if (hasRested(chart) && needsNewAxes(chart, figure)) drawInFull(chart);
    else moveLines(chart, figure);
  }

  /** Bring every chart up to date, one at a time so that the page stays awake between them. */
  function settle() {
    clearTimeout(settleTimer);
    movingSince = null;
    const behind = [...charts.values()].filter(
      (chart) => chart.drawn !== chart.newest && chart.plot.isConnected,
    );
    const drawable = behind.filter((chart) => epidial.bundles.get(chart.needs));
    if (drawable.length > 0) {
      drawInFull(drawable.find((chart) => chart.seen > 0) ?? drawable[0]);
      settleTimer = setTimeout(settle);
      return;
    }
    // `isNear` is undefined until its observer first reports, which settles again.
    const awaited = behind.filter((chart) => chart.needs === "basic" || chart.isNear !== false);
    const wanted = awaited.some((chart) => chart.needs === "whole" && chart.isNear);
    if (wanted && epidial.bundles.get("basic")) epidial.bundles.load("whole");
    epidial.live.set("main", { "aria-busy": awaited.length > 0 || !epidial.requests.isDone() });
  }

  /** `isMoving` says that more figures are on their way. */
  function show(figures, isMoving) {
    movingSince = isMoving ? (movingSince ?? performance.now()) : null;
    for (const [id, figure] of Object.entries(figures)) {
      const chart = chartAt(document.getElementById(id));
      // See components/wire.py.
      for (const trace of figure.data) if (typeof trace.x === "number") trace.x = figure.data[trace.x].x;
      chart.newest = JSON.stringify(figure);
      chart.needs = epidial.bundles.sizeFor(figure);
      chart.isFlat = !figure.layout.scene;
      if (isMoving && isWorthMoving(chart) && chart.moved !== chart.newest) follow(chart, figure);
    }
    clearTimeout(settleTimer);
    settleTimer = setTimeout(() => epidial.requests.isBusy() || settle(), isMoving ? SETTLE_MS : 0);
  }

  return { show, settle, notNeededYet };
})();
