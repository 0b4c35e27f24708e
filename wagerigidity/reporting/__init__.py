"""Results in; sentences, tables, figures and reports out. Pages and commands only place what is made here."""
