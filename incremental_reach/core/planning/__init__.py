"""All decisions between ways to the same answer. The rounds and structures do as they are told."""
