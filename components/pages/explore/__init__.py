"""The Explore page: sliders, and the curves that follow them."""
