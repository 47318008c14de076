// Renders the server's components with React, and updates them by id.
// `Live` in components/ui/live.py tells why they are not in Dash's own store.
epidial.live = (() => {
  const { createElement, useCallback, useEffect, useMemo, useSyncExternalStore, memo } = React;
  const { idText, isComponent, isHtml } = epidial.dash;
  const PLAIN = ["A", "Button", "Dialog", "Header", "Summary"];
  /** For each id, the props that stand in place of those in its layout. */
  const overrides = new Map();
  const listeners = new Map();

  const get = (id) => overrides.get(id) ?? {};

  /** Change a component's props. Gives whether any of them was new. */
  function set(id, props) {
    const before = get(id);
    const changed = Object.entries(props).filter(
      ([prop, value]) => JSON.stringify(value) !== JSON.stringify(before[prop]),
    );
    if (changed.length === 0) return false;
    overrides.set(id, { ...before, ...Object.fromEntries(changed) });
    listeners.get(id)?.();
    return true;
  }

  /** Forget what was set for components that are no longer on the page. */
  function tidy() {
    for (const id of overrides.keys()) if (!listeners.has(id)) overrides.delete(id);
  }

  /** `isPlain` is for text in which a term cannot be marked, since a click there does something else. */
  function render(node, isPlain) {
    if (typeof node === "string" && !isPlain) return epidial.terms.marked(node);
    if (node === null || typeof node !== "object") return node;
    if (node.props.id === undefined) return element(node, node.props, isPlain);
    return createElement(Identified, { node, isPlain, key: idText(node.props.id) });
  }

  function element(node, { children, ...props }, isPlain) {
    const isPlainWithin = isPlain || PLAIN.includes(node.type) || ["status", "alert"].includes(props.role);
    const content = [children ?? []].flat(Infinity).map((child) => render(child, isPlainWithin));
    if (!isHtml(node)) {
      for (const [prop, value] of Object.entries(props)) if (isComponent(value)) props[prop] = render(value);
    }
    return epidial.dash.element(node, props, content, (changes) => epidial.controls.onUse(props.id, changes));
  }

  const Identified = memo(({ node, isPlain }) => {
    const id = idText(node.props.id);
    const subscribe = useCallback(
      (listener) => {
        listeners.set(id, listener);
        return () => listeners.get(id) === listener && listeners.delete(id);
      },
      [id],
    );
    const own = useSyncExternalStore(subscribe, () => overrides.get(id));
    return element(node, { ...node.props, ...own, id }, isPlain);
  });

  epidial.Live = ({ tree }) => {
    useEffect(() => {
      epidial.controls.start();
      epidial.requests.start();
    }, []);
    return useMemo(() => render(tree), [tree]);
  };

  /** What is too wide for its place takes the focus, so that the keyboard can scroll it. */
  function focusableIfWide(place) {
    const sizes = new ResizeObserver(() => {
      if (place.scrollWidth > place.clientWidth) place.tabIndex = 0;
      else place.removeAttribute("tabindex");
    });
    for (const each of [place, ...place.children]) sizes.observe(each);
    return () => sizes.disconnect();
  }

  // components/ui/live.py escapes all text in this markup.
  epidial.Drawn = ({ markup, className }) => {
    const ref = useCallback((place) => focusableIfWide(place), [markup]);
    return createElement("div", { className, ref, dangerouslySetInnerHTML: { __html: markup } });
  };

  return { get, set, tidy, render };
})();
