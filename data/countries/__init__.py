"""Published country results, and users' own tables by country."""
