const WIDTH = document.querySelector("header").offsetWidth;
const USUAL_HEIGHT = 250;
const TALLEST = 860; // With its heading, it still fits on a page.

// Paper cannot scroll, so a table that is too wide is set smaller.
for (const table of document.querySelectorAll("table")) {
  if (table.offsetWidth > WIDTH) table.style.zoom = (0.98 * WIDTH) / table.offsetWidth;
}

const drawn = [...document.querySelectorAll(".chart")].map((root) => {
  const { data, layout } = JSON.parse(root.dataset.chart);
  const height = Math.min(layout.height ?? USUAL_HEIGHT, TALLEST);
  const config = { staticPlot: true, displayModeBar: false, showSendToCloud: false };
  return Plotly.newPlot(root, data, { ...layout, width: WIDTH, height }, config);
});
Promise.all(drawn).then(() => (document.body.dataset.drawn = "true"));
