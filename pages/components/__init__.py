"""A folder for each page, and the shell that they share. No page's folder imports another's."""
