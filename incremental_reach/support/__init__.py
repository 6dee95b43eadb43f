"""What any layer may use: checks of arguments, optional libraries, and the helper thread."""
