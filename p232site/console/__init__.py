"""The admin site at /console/. Each app adds its pages from its own `admin` module."""
