import { useElementSize } from "@mantine/hooks";
import { useEffect, useRef } from "react";

import type { Schemas } from "../api/client";
import { reportDownload } from "../lib/download";
import { Panel, type PanelProps } from "./Panel";
import { DownloadButton } from "./TablePanel";

// Plotly's toolbar has a button that uploads the chart to its cloud.
const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false };

export const loadPlotly = () =>
  import("plotly.js-cartesian-dist-min").then((module) => module.default);

interface Props extends PanelProps {
  title: string;
  chart: Schemas["Chart"] | undefined;
  height?: number;
}

export function ChartPanel({ chart, height: asked = 340, actions, children, ...panel }: Props) {
  const height = Number(chart?.layout.height ?? asked);
  const plot = useRef<HTMLDivElement>(null);
  const { ref: frame, width } = useElementSize();

  useEffect(() => {
    const root = plot.current;
    if (!root || !chart || !width) return;
    let current = true;
    const { data, layout } = structuredClone(chart); // Plotly writes into what it is given.
    void loadPlotly().then(
      (Plotly) => current && Plotly.react(root, data, { ...layout, width, height }, CONFIG),
    );
    return () => {
      current = false;
    };
  }, [chart, width, height]);

  useEffect(() => {
    const root = plot.current;
    return () =>
      void loadPlotly().then((Plotly) => root && !root.isConnected && Plotly.purge(root));
  }, []);

  const download = async (format: string) => {
    const options = {
      format,
      filename: panel.title,
      width: Math.max(width, 900),
      height,
      scale: format === "png" ? 2 : 1,
    };
    if (plot.current) await (await loadPlotly()).downloadImage(plot.current, options);
    reportDownload(`${panel.title}.${format}`);
  };
  return (
    <Panel
      {...panel}
      actions={
        <>
          {actions}
          <DownloadButton format="PNG" of={panel.title} onClick={() => void download("png")} />
          <DownloadButton format="SVG" of={panel.title} onClick={() => void download("svg")} />
        </>
      }
    >
      <div ref={frame} style={{ height, overflow: "hidden" }}>
        <div ref={plot} role="img" aria-label={`Chart: ${panel.title}`} />
      </div>
      {children}
    </Panel>
  );
}
