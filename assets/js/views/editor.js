// The Model view's text box.
(() => {
  const { createElement, useEffect, useRef, useState } = React;
  const KEY = "edit.text";
  const PAUSE_MS = 400;

  const isOnItsWay = () => new URLSearchParams(epidial.history.present()).has(KEY);

  /** The box is not controlled by React, so that the browser's own undo works in it. */
  epidial.ModelText = ({ source, marks, label }) => {
    const box = useRef(null);
    const gutter = useRef(null);
    const timer = useRef(null);
    const [count, setCount] = useState(1);
    const countLines = () => setCount(box.current.value.split("\n").length);

    function send() {
      if (timer.current === null) return;
      clearTimeout(timer.current);
      timer.current = null;
      epidial.history.change({ [KEY]: box.current.value });
    }

    function onInput() {
      clearTimeout(timer.current);
      timer.current = setTimeout(send, PAUSE_MS);
      countLines();
    }

    function goTo(line) {
      const lines = box.current.value.split("\n");
      const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
      box.current.focus();
      box.current.setSelectionRange(start, start + (lines[line - 1] ?? "").length);
      box.current.scrollTop = ((line - 4) * box.current.scrollHeight) / lines.length;
    }

    useEffect(() => {
      addEventListener("epidial-enter", send);
      return () => removeEventListener("epidial-enter", send);
    }, []);

    useEffect(() => {
      const isBehind = timer.current !== null || isOnItsWay();
      if (!isBehind && box.current.value !== source) box.current.value = source;
      countLines();
    });

    const kind = ({ isError }) => (isError ? "field-message" : "caution");
    const numbers = Array.from({ length: count }, (_nothing, index) => {
      const mark = marks.find(({ line }) => line === index + 1);
      const look = mark && { className: mark.isError ? "error" : "warning", title: mark.text };
      return createElement("div", { key: index, ...look }, index + 1);
    });
    const text = createElement("textarea", {
      ref: box,
      id: "model-text",
      "aria-label": label,
      "aria-describedby": "model-marks",
      "aria-invalid": marks.some(({ isError }) => isError),
      wrap: "off",
      spellCheck: false,
      autoCapitalize: "off",
      autoCorrect: "off",
      onInput,
      onBlur: send,
      onScroll: () => (gutter.current.scrollTop = box.current.scrollTop),
    });
    const items = marks.map((mark, key) => {
      const jump = { className: kind(mark), onClick: () => goTo(mark.line ?? 1) };
      return createElement("li", { key }, createElement("button", jump, mark.text));
    });
    return [
      createElement("div", { key: "box", className: "model-text" }, createElement("div", { ref: gutter, "aria-hidden": true }, numbers), text),
      createElement("ul", { key: "marks", id: "model-marks" }, items),
    ];
  };
})();
