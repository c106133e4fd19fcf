import { readFileSync } from "node:fs";

import react from "@vitejs/plugin-react";
import { defineConfig, type Plugin } from "vite";

/** A report embeds Plotly, and the dashboard's own chunk of it cannot stand alone. */
const plotlyForReports: Plugin = {
  name: "plotly-for-reports",
  generateBundle() {
    const source = readFileSync("node_modules/plotly.js-cartesian-dist-min/plotly-cartesian.min.js");
    this.emitFile({ type: "asset", fileName: "report/plotly.js", source });
  },
};

export default defineConfig({
  plugins: [react(), plotlyForReports],
  build: {
    outDir: "../backend/tailwatch/static",
    emptyOutDir: true,
    rolldownOptions: { input: ["index.html", "docs.html"] },
    assetsInlineLimit: 0, // The content policy allows no inline font.
    chunkSizeWarningLimit: 2000,
  },
  server: { proxy: { "^/(api/|openapi.json)": "http://127.0.0.1:8000" } },
});
