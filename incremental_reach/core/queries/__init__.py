"""The searches that users ask for. None changes the graph or its sums, which must not lag."""
