// Saving a chart. Plotly's own picture would fall back on whatever fonts the computer has.
epidial.images = (() => {
  const FONTS = { Inter: "inter", "EpiDial Thai": "thai" };
  const PNG_SCALE = 3;

  const asDataUrl = (blob) =>
    new Promise((done) => Object.assign(new FileReader(), { onload: ({ target }) => done(target.result) }).readAsDataURL(blob));

  async function fontFace([family, file]) {
    const font = await (await fetch(`${epidial.root}assets/fonts/${file}.woff2`)).blob();
    return `@font-face{font-family:${family};font-weight:100 900;src:url(${await asDataUrl(font)})}`;
  }

  async function asPng(svg) {
    const image = Object.assign(new Image(), { src: await asDataUrl(svg) });
    await image.decode();
    const size = { width: PNG_SCALE * image.width, height: PNG_SCALE * image.height };
    const canvas = Object.assign(document.createElement("canvas"), size);
    canvas.getContext("2d").drawImage(image, 0, 0, size.width, size.height);
    return new Promise((done) => canvas.toBlob(done));
  }

  async function save({ library, plot }, format) {
    if (!library) return;
    try {
      const faces = await Promise.all(Object.entries(FONTS).map(fontFace));
      const { width, height } = plot.layout;
      const drawn = await library.toImage(plot, { format: "svg", width, height, imageDataOnly: true });
      const markup = drawn.replace(/<svg[^>]*>/, (start) => `${start}<style>${faces.join("")}</style>`);
      const svg = new Blob([markup], { type: "image/svg+xml" });
      epidial.commands.download(`epidial-${plot.parentElement.id}.${format}`, format === "svg" ? svg : await asPng(svg));
    } catch {
      epidial.commands.tell(epidial.say("unreachable"));
    }
  }

  return { save };
})();
