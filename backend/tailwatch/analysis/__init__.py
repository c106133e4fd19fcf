"""From a portfolio and the engine's draws to the figures that an analyst reads."""
