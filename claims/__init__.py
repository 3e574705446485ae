"""Forms BSCP201/01 to /04, the lifecycle, deadlines and the Lead Party's pages."""

import p232site  # noqa: F401 (so that released paths which have moved can be imported)
