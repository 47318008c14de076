// Saving a chart. Plotly's own picture would fall back on whatever fonts the computer has.
epidial.images = (() => {
  const FONTS = { Inter: "inter", "EpiDial Thai": "thai" };
  const PROBE_LETTERS = ["M", "ก"];
  const PROBE = 24;
  const FONT_WAIT_MS = 2500;
  const PNG_SCALE = 3;

  const asDataUrl = (blob) =>
    new Promise((done) => Object.assign(new FileReader(), { onload: ({ target }) => done(target.result) }).readAsDataURL(blob));

  async function fontFace([family, file]) {
    const font = await (await fetch(`${epidial.dash.root}assets/fonts/${file}.woff2`)).blob();
    return `@font-face{font-family:${family};font-weight:100 900;font-display:block;src:url(${await asDataUrl(font)})}`;
  }

  /** A picture is ready before its fonts are, so it gets a letter of each below its foot, to watch for. */
  async function asPng(markup, width, height) {
    const letters = Object.keys(FONTS).map(
      (family, place) => `<text x="${place * PROBE + 2}" y="${height + PROBE - 6}" style="font:16px '${family}'">${PROBE_LETTERS[place]}</text>`,
    );
    const taller = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height + PROBE}">${markup}${letters.join("")}</svg>`;
    const image = Object.assign(new Image(), { src: await asDataUrl(new Blob([taller], { type: "image/svg+xml" })) });
    await image.decode();
    const probe = Object.assign(document.createElement("canvas"), { width, height: PROBE }).getContext("2d", { willReadFrequently: true });
    const hasInk = (_letter, place) => probe.getImageData(place * PROBE, 0, PROBE, PROBE).data.some(Boolean);
    for (const start = performance.now(); !letters.every(hasInk) && performance.now() - start < FONT_WAIT_MS; ) {
      await new Promise((resume) => setTimeout(resume, 20));
      probe.drawImage(image, 0, -height);
    }
    const canvas = Object.assign(document.createElement("canvas"), { width: PNG_SCALE * width, height: PNG_SCALE * height });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, PNG_SCALE * (height + PROBE));
    return new Promise((done) => canvas.toBlob(done));
  }

  async function draw({ library, plot }, format) {
    if (!library) return;
    const faces = await Promise.all(Object.entries(FONTS).map(fontFace));
    const { width, height } = plot.layout;
    const drawn = await library.toImage(plot, { format: "svg", width, height, imageDataOnly: true });
    const markup = drawn.replace(/<svg[^>]*>/, (start) => `${start}<style>${faces.join("")}</style>`);
    const picture = format === "svg" ? new Blob([markup], { type: "image/svg+xml" }) : await asPng(markup, width, height);
    epidial.commands.download(`epidial-${plot.parentElement.id}.${format}`, picture);
  }

  const save = (chart, format) => epidial.leaving.send(format, () => draw(chart, format), { withCharts: true });

  return { save };
})();
