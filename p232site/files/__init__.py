"""Reading and writing tables, private storage, and PDF rendering."""
