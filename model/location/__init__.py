"""From waveforms to hypocentres and fault planes (Kraft et al. 2006)."""
