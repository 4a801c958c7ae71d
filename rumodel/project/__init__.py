"""The project file and the rules, checked and put together as a `Project`."""
