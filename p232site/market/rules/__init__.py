"""The suspension threshold and the Panel's minutes, with no Django."""
