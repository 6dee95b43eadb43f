"""An index's numbers for people to look at: tables, the tree of dominators, and its picture."""
