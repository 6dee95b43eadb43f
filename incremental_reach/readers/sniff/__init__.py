"""Every guess about a file: its format, separator, header, columns, ids and operations."""
