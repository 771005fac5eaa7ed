"""Speed, memory and calibration measurements. `make benchmark` runs them."""
