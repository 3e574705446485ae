"""The fields of forms BSCP201/01 to /04, with their guidance."""
