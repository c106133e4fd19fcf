import { useEffect } from "react";
import { useNavigate } from "react-router";

import { api } from "../../api/client";
import { loadPlotly } from "../../components/ChartPanel";

export function useStartRun() {
  const navigate = useNavigate();
  // Fetched now, the chart library is ready when the result is.
  useEffect(() => void loadPlotly(), []);
  return api.useMutation("post", "/api/v1/simulations", {
    onSuccess: ({ id }) => navigate(`/runs/${id}`),
  });
}
