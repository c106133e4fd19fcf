"""The factor model: it needs no history, only each loan's PD and some correlations."""
