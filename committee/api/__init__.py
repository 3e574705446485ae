"""The JSON API, version 1. It calls the same actions and the same `visible_to` as the pages."""
