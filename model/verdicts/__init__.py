"""Does the weather explain this catalogue? The tests, and the sentence that sums them up."""
