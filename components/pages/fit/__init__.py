"""The Fit page: the verdict, the classes compared, and how well the parameters are known."""
