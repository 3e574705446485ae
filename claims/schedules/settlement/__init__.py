"""Settlement data behind B outside a suspension. Only the secretariat and committee see it."""
