"""The Lead Parties' JSON API. It calls the same actions and the same `visible_to` as the pages."""
