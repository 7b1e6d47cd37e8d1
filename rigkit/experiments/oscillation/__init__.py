"""Parts that the forced vibration, torsion and whirl experiments share."""
