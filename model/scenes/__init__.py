"""What Learn animates: a stress and the faults that answer it, step by step through time."""
