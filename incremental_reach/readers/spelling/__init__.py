"""What labels stand for, where that is not what is written. It is judged after parsing."""
