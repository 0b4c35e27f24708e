"""How often wages change, and by how much (Le Bihan, Montornès and Heckel, online appendix)."""
