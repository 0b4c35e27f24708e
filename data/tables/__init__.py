"""Tables as people save them, whatever they are about."""
