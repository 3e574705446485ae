"""Making PDFs, and judging what people upload."""
