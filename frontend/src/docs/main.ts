import "swagger-ui-dist/swagger-ui.css";

import SwaggerUI from "swagger-ui-dist/swagger-ui-es-bundle.js";

import { dashboardHeaders } from "../api/client";

SwaggerUI({
  url: "/openapi.json",
  dom_id: "#docs",
  deepLinking: true,
  filter: true,
  docExpansion: "none",
  defaultModelsExpandDepth: -1,
  validatorUrl: null, // Or it sends the document's address to swagger.io.
  requestInterceptor: (request: { headers: object }) => {
    Object.assign(request.headers, Object.fromEntries(dashboardHeaders()));
    return request;
  },
});
