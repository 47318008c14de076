// Dash loads this folder's scripts in the order of their names, so this one comes first.
window.epidial = {
  root: JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix,
  /** The sentences that the scripts show, as the server worded them. */
  words: () => JSON.parse(document.getElementById("notice").dataset.words),
};
