"""The comparison page's chart and export."""
