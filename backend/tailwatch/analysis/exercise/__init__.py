"""An exercise: several banks' portfolios under a model and scenarios, against their capital."""
