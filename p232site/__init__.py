"""Settings, URLs, the `p232` command, and what every app stands on."""
