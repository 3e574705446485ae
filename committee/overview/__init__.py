"""The console's first page: where each live event stands, and what must happen next."""
