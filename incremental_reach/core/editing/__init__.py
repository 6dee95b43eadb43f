"""The edits of a graph, and the counting of those that were left for later. Start at editor.py."""
