"""One folder per model family: its spec, and the book and world that it hands to the engine."""
