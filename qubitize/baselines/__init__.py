"""The circuits that came before the Toffoli-free walk, to compare it with."""
