// Plotly comes in two sizes. The basic one draws lines and bars; the whole one, four times as
// large, is fetched only when a 3-D or contour chart comes near the window.
epidial.bundles = (() => {
  const BASIC_TRACES = ["scatter", "bar"];
  const RETRY_MS = 2000;
  const { href, dataset } = document.getElementById("plotly");
  const addresses = { basic: href, whole: dataset.whole };
  /** By size: the library, or null while it is on its way. */
  const loaded = {};

  function load(size) {
    if (size in loaded) return;
    loaded[size] = null;
    const script = Object.assign(document.createElement("script"), { src: addresses[size] });
    script.onload = () => {
      loaded[size] = window.Plotly;
      epidial.charts.settle();
    };
    script.onerror = () =>
      setTimeout(() => {
        delete loaded[size];
        load(size);
      }, RETRY_MS);
    document.head.append(script);
  }

  return {
    load,
    get: (size) => loaded[size],
    sizeFor: ({ data }) => (data.every((trace) => BASIC_TRACES.includes(trace.type)) ? "basic" : "whole"),
  };
})();
