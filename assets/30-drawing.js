// Applying a reply: only what changed, and the charts in view first.
epidial.drawing = (() => {
  const SETTLE_MS = 200;
  // Without a graphics card a 3-D chart takes as long as ten flat ones, so it follows more slowly.
  const PAUSE_3D_MS = 700;

  const mounted = {};
  const idsIn = {};
  /** For each id, the JSON of each prop as the page now shows it. */
  const shown = new Map();
  const waitingFigures = new Map();
  const drawnAt = new Map();
  let along = {};
  let settleTimer = null;

  const setProps = (id, props) =>
    dash_clientside.set_props(id.startsWith("{") ? JSON.parse(id) : id, props);

  /** Note these props as shown, and give those that were not. */
  function news(id, props) {
    if (!shown.has(id)) shown.set(id, {});
    const known = shown.get(id);
    const changed = Object.entries(props).filter(([prop, value]) => {
      const before = known[prop];
      return before !== (known[prop] = JSON.stringify(value));
    });
    return changed.length ? Object.fromEntries(changed) : null;
  }

  function mount(layouts, parts) {
    for (const [place, layout] of Object.entries(layouts)) {
      for (const id of idsIn[place] ?? []) {
        shown.delete(id);
        waitingFigures.delete(id);
      }
      for (const id of layout.ids) news(id, parts[id] ?? {});
      mounted[place] = layout.name;
      idsIn[place] = layout.ids;
      setProps(place, { children: layout.children });
    }
  }

  function apply(reply, isLatest) {
    along = reply.along;
    for (const [id, props] of Object.entries(reply.parts)) {
      const { value, ...rest } = props;
      const changed = news(id, epidial.controls.isInUse(id, isLatest) ? rest : props);
      if (changed) setProps(id, changed);
    }
    for (const [id, figure] of Object.entries(reply.figures)) waitingFigures.set(id, figure);
    drawFigures(isDue);
    clearTimeout(settleTimer);
    settleTimer = setTimeout(() => drawFigures(() => true), SETTLE_MS);
  }

  function isDue(id, figure) {
    const box = document.getElementById(id)?.getBoundingClientRect();
    if (!box) return !figure.layout.scene;
    const visible = Math.min(box.bottom, innerHeight) - Math.max(box.top, 0);
    if (visible < box.height / 4) return false;
    return !figure.layout.scene || performance.now() - (drawnAt.get(id) ?? 0) > PAUSE_3D_MS;
  }

  function drawFigures(isWanted) {
    for (const [id, figure] of waitingFigures) {
      if (!isWanted(id, figure)) continue;
      waitingFigures.delete(id);
      drawnAt.set(id, performance.now());
      if (news(id, { figure })) setProps(id, { figure });
    }
  }

  return {
    mount,
    apply,
    news,
    mounted: () => ({ ...mounted }),
    along: (key) => (Object.hasOwn(along, key) ? along[key] : {}),
    shownValue: (id) => shown.get(id)?.value,
  };
})();
