"""Credit loss distributions and stress tests for bank supervisors."""
