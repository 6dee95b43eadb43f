"""The parsers. Each reads one format as it was described, and none guesses."""
