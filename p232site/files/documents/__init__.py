"""Making PDFs, and checking uploaded files."""
