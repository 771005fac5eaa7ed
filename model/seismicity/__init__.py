"""From stress to earthquake rates, and from rates to simulated catalogues."""
