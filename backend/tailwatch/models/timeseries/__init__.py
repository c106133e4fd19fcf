"""What the models of time series share: variables, samples, least squares and fans."""
