"""Other libraries' graphs, frames and clusters. None is imported just to recognise one."""
