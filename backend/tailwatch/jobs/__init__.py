"""Work done outside the web process. The job table is the truth; a broker only nudges."""
