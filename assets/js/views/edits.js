// The editor's changes while they wait for the server. components/views/editor/edits.py carries them out.
epidial.edits = (() => {
  const LISTS = ["edit.add", "edit.remove"];
  const RENUMBERING = ["edit.remove", "edit.start", "edit.reopen"];
  const ROW_FIELD = /^\{"field":"edit\.(\w+)\.(\d+)\.(\w+)"\}$/;

  /** @param {string} link */
  const keysOf = (link) => new URLSearchParams(link);

  /** A second "Add" joins the first, where any other change replaces it. @type {Edits["joined"]} */
  const joined = (key, waiting, text) => (waiting && LISTS.includes(key) ? `${waiting} ${text}` : text);

  /**
   * Whether a reply that renumbers the forms must be left undrawn. Changes name their row by its
   * number, so all that are waiting, or being typed, must have been made on the same forms.
   * @type {Edits["mustWait"]}
   */
  function mustWait(sent, isLatest) {
    if (!RENUMBERING.some((key) => keysOf(sent).has(key))) return false;
    if (!isLatest) return true;
    const box = document.activeElement;
    if (!box || !ROW_FIELD.test(box.id)) return false;
    const isInUse = epidial.controls.isInUse(box.id, true) || box.getAttribute("aria-expanded") === "true";
    if (isInUse) box.addEventListener("blur", () => epidial.requests.ask(), { once: true });
    return isInUse;
  }

  /** Keep the focus in its own row, which a removal above it moves up. @param {string} sent */
  function followFocus(sent) {
    const [, table, row, field] = ROW_FIELD.exec(document.activeElement?.id ?? "") ?? [];
    const removed = [...new Set(keysOf(sent).get("edit.remove")?.split(" "))].map((each) => each.split("."));
    const above = removed.filter(([from, number]) => from === table && Number(number) < Number(row)).length;
    const id = JSON.stringify({ field: `edit.${table}.${Number(row) - above}.${field}` });
    return () => void (above && document.getElementById(id)?.focus({ preventScroll: true }));
  }

  return {
    joined,
    mustWait,
    followFocus,
    arePending: (link) => [...keysOf(link).keys()].some((key) => key.startsWith("edit.")),
  };
})();
