"""What drives an exercise's losses: contributions, concentration, and Basel's formula."""
