"""One self-contained HTML page about a case. A new section is a function in its job and a line in `page._sections`."""
