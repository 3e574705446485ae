"""Names that release 1.0 offered, and that have since moved or fallen out of use."""
