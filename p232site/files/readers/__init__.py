"""Reading a stranger's file into pages to show. It needs neither Django nor a database."""
