"""Generated data to look at. No real bank, firm or figure is in it."""
