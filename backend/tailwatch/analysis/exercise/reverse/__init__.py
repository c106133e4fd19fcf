"""The reverse stress test: from a loss back to the most likely path that causes it."""
