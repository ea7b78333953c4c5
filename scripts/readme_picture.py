"""Draw the picture of the README, which is the still of the book's opening film."""

from pathlib import Path

from quantum_beating.site import opening_film as film

Path(__file__).with_suffix(".png").write_bytes(film.still(film.densities(), dpi=130))
