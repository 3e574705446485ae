"""What a motion proposes, and who may correct a notice."""
