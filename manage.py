#!/usr/bin/env python
"""The `p232` command, for use in a checkout."""

from p232site.cli import main

if __name__ == "__main__":
    main()
