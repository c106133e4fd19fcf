"""The REST API: thin routers, one for each resource."""
