"""Forms BSCP201/01 to /04, the lifecycle, deadlines and the Lead Party's pages."""
