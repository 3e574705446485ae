"""The figures that are held, the days that they cover, and what a load would change."""
