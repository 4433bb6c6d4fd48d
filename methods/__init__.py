"""The papers' methods: a subpackage for each paper, and a file for each method."""
