"""One portfolio under a fitted model and several scenarios, on shared random numbers."""
