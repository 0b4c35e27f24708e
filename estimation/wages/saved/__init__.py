"""A fit apart from its data: what a saved analysis holds, as JSON, and with no cell that rests on few workers."""
