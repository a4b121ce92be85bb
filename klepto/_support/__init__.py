"""Limits, solvers, parallel work and safe writing. Nothing here knows of the rest."""
