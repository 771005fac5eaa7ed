"""What was measured at a site, and the periods that it is cut into."""
