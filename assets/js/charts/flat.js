// A 3-D chart for a browser that has no WebGL.
epidial.flat = (() => {
  // Where the end of each axis lands, as seen from above one corner.
  const DIRECTIONS = { x: [-0.87, -0.4], y: [0.87, -0.4], z: [0, 1] };
  const LETTERS = Object.keys(DIRECTIONS);
  let hasWebgl = null;

  /** Asked only when a 3-D chart is about to be drawn, since the first context is slow to make. */
  function isNeeded() {
    if (hasWebgl === null) {
      const context = document.createElement("canvas").getContext("webgl");
      context?.getExtension("WEBGL_lose_context")?.loseContext();
      hasWebgl = Boolean(context);
    }
    return !hasWebgl;
  }

  function fromAbove({ data: [surface], layout }) {
    const { x, y, z, colorscale, colorbar, cmin, cmax, hovertemplate } = surface;
    const field = { type: "contour", x, y, z, colorscale, colorbar, zmin: cmin, zmax: cmax, hovertemplate };
    const { xaxis, yaxis } = layout.scene;
    return [[{ ...field, contours: { coloring: "heatmap" } }], { xaxis, yaxis, margin: { l: 60, r: 26, t: 40, b: 44 } }];
  }

  function fromACorner({ data, layout }) {
    const tops = Object.fromEntries(LETTERS.map((letter) => [letter, Math.max(...data.flatMap((trace) => trace[letter])) || 1]));
    const weight = (letter, side) => DIRECTIONS[letter][side] / tops[letter];
    const projected = (trace, side) =>
      trace.x.map((_each, index) => LETTERS.reduce((sum, letter) => sum + trace[letter][index] * weight(letter, side), 0));
    const traces = data.map(({ hovertemplate: _numbers, z: _z, ...trace }, index) => ({
      ...trace,
      type: "scatter",
      x: projected(data[index], 0),
      y: projected(data[index], 1),
      hoverinfo: "name",
      ...(trace.line && { line: { ...trace.line, width: trace.line.width / 2 } }),
      ...(trace.marker && { marker: { ...trace.marker, size: 2 * trace.marker.size } }),
    }));
    const line = { color: layout.font.color, width: 1 };
    const shapes = Object.values(DIRECTIONS).map(([x1, y1]) => ({ type: "line", x0: 0, y0: 0, x1, y1, line, layer: "below" }));
    const annotations = LETTERS.map((letter) => {
      const [x, y] = DIRECTIONS[letter];
      const text = `${layout.scene[`${letter}axis`].title.text}<br>${epidial.number(tops[letter], 3)}`;
      return { x, y, text, showarrow: false, xanchor: x > 0 ? "right" : "left", yanchor: "top", font: { size: 11 } };
    });
    const along = (side) =>
      Object.fromEntries(LETTERS.map((letter) => [Object.keys(layout.meta.play[letter])[0], weight(letter, side)]));
    const axes = { xaxis: { visible: false, range: [-1, 1] }, yaxis: { visible: false, range: [-1, 1.05] } };
    return [traces, { ...axes, shapes, annotations, meta: layout.meta?.play && { play: { x: along(0), y: along(1) } } }];
  }

  function projection(figure) {
    const [data, changes] = figure.data[0].type === "surface" ? fromAbove(figure) : fromACorner(figure);
    const { scene: _scene, ...layout } = { ...figure.layout, ...changes };
    return { data, layout };
  }

  return { isNeeded, isInUse: () => hasWebgl === false, projection };
})();
