"""The formats that say which are their vertices and edges. Each fills a `Drawing`."""
