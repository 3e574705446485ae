"""The schemes on offer, and how an estimate's working is set out."""
