"""Annual earnings, each of which mixes two wage rates (Dickens and Goette 2005, section III)."""
