"""Who may use a state, and when. Every call enters through `guard.py`."""
