"""Bytes: where they come from, their compression, their encoding, and their lines and records."""
