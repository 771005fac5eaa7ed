"""From weather and ephemerides to Coulomb stress at depth."""
