"""One interface to every solver, whether it runs in this process, in a host process or as a command."""
