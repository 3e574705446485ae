"""What every page that takes or gives a file is built on."""
